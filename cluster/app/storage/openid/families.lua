-- A family is all the tokens that stem from one code. It is one row, so its size is bounded however often it refreshes.

local account_dates = require('app.storage.platform.account_dates')
local fun = require('fun')
local refuse = require('app.storage.refusals').refuse
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')
local ways_in = require('app.storage.features.ways_in')

local MAX_PER_CLIENT = 50
local MAX_ACCESS_TOKENS = 25
local MAX_LOST_ROLES = 32

local families = {}

--- What a user allowed, and how they signed in. It is stored in a field named `terms`.
---@class Authorization
---@field scopes string[]
---@field apis string[]
---@field amr string[]
---@field has_factor boolean
---@field session_hash? string without offline access, the tokens end with this session
---@field lost_roles? string[] that the user has lost since; the tokens are void for a client that requires one
---@field credential? string that opened the session; the tokens end with it

---@class Access
---@field hash string
---@field issued_at integer
---@field expires_at integer

---@class Refresh
---@field hash string
---@field former_hash? string
---@field salt? string from which the holder of the former token derives this one
---@field grace_until? integer for the former token; it does not begin before the client has had an answer

---@param authorization Authorization
---@param now integer
---@return boolean
function families.has_session(authorization, now)
    if authorization.session_hash == nil then
        return true
    end
    local session = box.space.sessions:get(authorization.session_hash)
    return session ~= nil and session.expires_at > now
end

---@param args {family_id: string, now: integer}
---@return box.tuple? family
---@return box.tuple? user
local function find_live(args)
    local row = box.space.families:get(args.family_id)
    if row == nil or row.expires_at <= args.now or not families.has_session(row.terms, args.now) then
        return nil
    end
    local user = box.space.users:get(row.user_key)
    if account_dates.has_expired(user, args.now) then
        return nil
    end
    return row, user
end

--- Those that would expire first give way.
---@param row table the fields of a family
function families.add(row)
    local existing = box.space.families.index.user:select({ row.user_key, row.client_id })
    for position = 1, #existing + 1 - MAX_PER_CLIENT do
        box.space.families:delete(existing[position].id)
    end
    box.space.families:insert(assert(box.space.families:frommap(row)))
end

---@param key string
---@param client_id string? every client's if it is left out
function families.end_all(key, client_id)
    for _, row in ipairs(box.space.families.index.user:select({ key, client_id })) do
        box.space.families:delete(row.id)
    end
end

--- Changes the authorization of each of a user's families and codes.
---@param key string
---@param revise fun(authorization: Authorization): Authorization? the same table for no change, and nothing to end them
function families.revise(key, revise)
    for _, row in ipairs(box.space.families.index.user:select(key)) do
        local authorization = row.terms
        local revised = revise(authorization)
        if revised == nil then
            box.space.families:delete(row.id)
        elseif revised ~= authorization then
            box.space.families:update(row.id, { { '=', 'terms', revised } })
        end
    end
    for _, row in ipairs(tokens.of_user(key, tokens.CODE)) do
        local code = row.details
        local revised = revise(code.terms)
        if revised == nil then
            box.space.tokens:delete(row.token_hash)
        elseif revised ~= code.terms then
            code.terms = revised
            box.space.tokens:update(row.token_hash, { { '=', 'details', code } })
        end
    end
end

--- What a client requires lies in another bucket, so the service compares the two.
---@param key string
---@param role string
function families.note_lost_role(key, role)
    families.revise(key, function(authorization)
        local lost = authorization.lost_roles or {}
        if fun.index(role, lost) ~= nil then
            return authorization
        end
        local revised = table.copy(authorization)
        revised.lost_roles = { role, unpack(lost) }
        return #lost < MAX_LOST_ROLES and revised or nil
    end)
end

--- The codes and tokens that would end with one session end with its successor instead.
---@param former box.tuple a session
---@param successor_hash string
function families.hand_over(former, successor_hash)
    families.revise(former.user_key, function(authorization)
        if authorization.session_hash ~= former.token_hash then
            return authorization
        end
        local revised = table.copy(authorization)
        revised.session_hash = successor_hash
        return revised
    end)
end

---@param authorization Authorization
---@return Authorization
function families.without_factor(authorization)
    if not authorization.has_factor then
        return authorization
    end
    local revised = table.copy(authorization)
    revised.has_factor = false
    revised.amr = fun.filter(function(method)
        return method ~= 'mfa'
    end, authorization.amr):totable()
    return revised
end

--- 0.2.0 has stored authorizations that rest on a factor which is gone.
---@param key string
---@param authorization Authorization
---@return Authorization
function families.current_authorization(key, authorization)
    if authorization.has_factor and not ways_in.is_guarded(key, true) then
        return families.without_factor(authorization)
    end
    return authorization
end

---@param row box.tuple
---@param token_hash string
---@param now integer
---@return Access?
local function find_access(row, token_hash, now)
    for _, access in ipairs(row.access) do
        if access.hash == token_hash and access.expires_at > now then
            return access
        end
    end
    return nil
end

--- A refresh token finds its family even when it is spent, as only the write may judge that.
---@param args {family_id: string, now: integer, access_hash?: string, refresh_hash?: string}
---@return table?
function families.get(_, args)
    local row, user = find_live(args)
    if row == nil then
        return nil
    end
    local access = args.access_hash and find_access(row, args.access_hash, args.now)
    local refresh = args.refresh_hash and row.refresh
    if not (access or refresh) then
        return nil
    end
    return {
        user = user_record.describe(user),
        client_id = row.client_id,
        terms = families.current_authorization(row.user_key, row.terms),
        expires_at = row.expires_at,
        access = access,
        is_spent = refresh and refresh.hash ~= args.refresh_hash,
    }
end

---@param row box.tuple
---@param dropped_hash string
---@param now integer
---@return Access[] the newest last
local function other_access(row, dropped_hash, now)
    local kept = {}
    for _, access in ipairs(row.access) do
        if access.expires_at > now and access.hash ~= dropped_hash then
            kept[#kept + 1] = access
        end
    end
    return kept
end

---@class Renewal
---@field family_id string
---@field now integer
---@field refresh_hash string of the token that came
---@field salt string
---@field successor_hash string of the token that this salt makes of it
---@field access Access
---@field expires_at integer

--- The first use of a token chooses the salt, and a repeat is told the same one, so there is one successor.
---@param args Renewal
---@return string|false the salt, or false if the token was spent, which ends the family
function families.refresh(_, args)
    local row = find_live(args)
    local refresh = row and row.refresh
    if refresh == nil then
        refuse('not_found', 'The token is unknown, expired or revoked')
    elseif refresh.hash == args.refresh_hash then
        refresh = { hash = args.successor_hash, former_hash = args.refresh_hash, salt = args.salt }
    elseif refresh.former_hash ~= args.refresh_hash or args.now >= (refresh.grace_until or math.huge) then
        box.space.families:delete(row.id)
        return false
    end
    local access = other_access(row, args.access.hash, args.now)
    table.insert(access, args.access)
    if #access > MAX_ACCESS_TOKENS then
        table.remove(access, 1)
    end
    box.space.families:update(row.id, {
        { '=', 'expires_at', args.expires_at }, { '=', 'access', access }, { '=', 'refresh', refresh },
    })
    return refresh.salt
end

---@param args {family_id: string, refresh_hash: string, grace_until: integer}
function families.begin_grace(_, args)
    local row = box.space.families:get(args.family_id)
    local refresh = row and row.refresh
    if refresh ~= nil and refresh.former_hash == args.refresh_hash and refresh.grace_until == nil then
        refresh.grace_until = args.grace_until
        box.space.families:update(row.id, { { '=', 'refresh', refresh } })
    end
end

---@param args {family_id: string, now: integer, access_hash?: string} with that, only this one token
function families.revoke(_, args)
    local row = box.space.families:get(args.family_id)
    if row ~= nil and args.access_hash ~= nil then
        box.space.families:update(row.id, { { '=', 'access', other_access(row, args.access_hash, args.now) } })
    else
        box.space.families:delete(args.family_id)
    end
end

return families
