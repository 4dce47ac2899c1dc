local json_merge = require('app.storage.json_merge')
local refusal = require('app.refusal')
local sessions = require('app.storage.sessions')
local user_record = require('app.storage.user_record')

local MAX_PROFILE_BYTES = 16 * 1024

local users = {}

--- What the caller saw before it asked for a change. Checking it here closes the gap in between.
---@class Expectation
---@field token_hash? string this session still exists
---@field uuid? string the login still belongs to this user
---@field password_version? integer the password that was checked is still the user's
---@field revisions? string[] the user is at one of these revisions

---@param revisions string[]
---@param user box.tuple
---@return boolean
local function is_at_any(revisions, user)
    local current = user_record.revision(user)
    for _, revision in ipairs(revisions) do
        if revision == current then
            return true
        end
    end
    return false
end

---@param key string
---@param expected Expectation?
---@return box.tuple?
---@return Refusal?
local function find_as_expected(key, expected)
    expected = expected or {}
    if expected.token_hash ~= nil and box.space.sessions:get(expected.token_hash) == nil then
        return refusal('session_ended', 'The session has ended')
    end
    local user = box.space.users:get(key)
    if user == nil or (expected.uuid ~= nil and expected.uuid ~= user.uuid) then
        return refusal('not_found', 'No user has this login')
    end
    if expected.password_version ~= nil and expected.password_version ~= user.password_version then
        return refusal('password_changed', 'The password has changed since it was checked')
    end
    if expected.revisions ~= nil and not is_at_any(expected.revisions, user) then
        return refusal('revision_mismatch', 'The user has changed since it was read')
    end
    return user
end

---@param bucket_id integer
---@param args {key: string, uuid: string, login: string, now: integer}
--- with optional password_hash, email and profile
---@return boolean?
---@return Refusal?
function users.create(bucket_id, args)
    if box.space.users:get(args.key) ~= nil then
        return refusal('login_taken', 'This login is taken')
    end
    box.space.users:insert(assert(box.space.users:frommap({
        key = args.key,
        bucket_id = bucket_id,
        uuid = args.uuid,
        login = args.login,
        password_hash = args.password_hash,
        password_version = 1,
        email = args.email,
        email_verified = false,
        profile = args.profile or '{}',
        created_at = args.now,
        updated_at = args.now,
        version = 1,
    })))
    return true
end

---@param args {key: string, with_password_hash?: boolean}
---@return table?
---@return Refusal?
function users.get(_, args)
    local user, refused = find_as_expected(args.key)
    if user == nil then
        return nil, refused
    end
    local description = user_record.describe(user)
    if args.with_password_hash == true then
        description.password_hash = user.password_hash
    end
    return description
end

---@class UserChange
---@field key string
---@field now integer
---@field expect? Expectation
---@field password_hash? string also ends every session but `keep_token_hash`
---@field keep_token_hash? string
---@field email? string|false false removes it
---@field profile_patch? string a JSON Merge Patch in compact form; `null` empties the profile

---@param args UserChange
---@return table?
---@return Refusal?
function users.update(_, args)
    local user, refused = find_as_expected(args.key, args.expect)
    if user == nil then
        return nil, refused
    end
    local changes = {}

    if args.profile_patch ~= nil then
        local profile = args.profile_patch == 'null' and '{}' or json_merge(user.profile, args.profile_patch)
        if #profile > MAX_PROFILE_BYTES then
            return refusal('profile_too_large', 'would grow to %d bytes; the limit is %d', #profile, MAX_PROFILE_BYTES)
        end
        if profile ~= user.profile then
            table.insert(changes, { '=', 'profile', profile })
        end
    end
    if args.email ~= nil and args.email ~= (user.email or false) then
        table.insert(changes, { '=', 'email', args.email or box.NULL })
        table.insert(changes, { '=', 'email_verified', false })
    end
    if args.password_hash ~= nil then
        table.insert(changes, { '=', 'password_hash', args.password_hash })
        table.insert(changes, { '+', 'password_version', 1 })
        sessions.end_all(args.key, args.keep_token_hash)
    end
    if #changes > 0 then
        table.insert(changes, { '=', 'updated_at', args.now })
        table.insert(changes, { '+', 'version', 1 })
        user = box.space.users:update(args.key, changes)
    end
    return user_record.describe(user)
end

---@param args {key: string, expect?: Expectation}
---@return boolean?
---@return Refusal?
function users.delete(_, args)
    local user, refused = find_as_expected(args.key, args.expect)
    if user == nil then
        return nil, refused
    end
    sessions.end_all(args.key)
    box.space.users:delete(args.key)
    return true
end

return users
