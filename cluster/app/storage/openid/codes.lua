-- The codes by which an application or a device collects its tokens. A code gives one family, once.
--
-- A redemption is in doubt until the service confirms that its answer has left. One that is never confirmed gives way
-- to the next, so a client that got a 503, or hung up, can send its code again.

local families = require('app.storage.openid.families')
local grants = require('app.storage.openid.grants')
local on_user = require('app.storage.platform.on_user')
local refuse = require('app.storage.refusals').refuse
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')

local MAX_CODES = 100

local codes = {}

---@class Code
---@field client_id string
---@field terms Authorization
---@field family_id? string once it is spent
---@field confirm_by? integer while the redemption is in doubt
---@field grace_until? integer until then, another use is only refused

---@class NewCode
---@field expect Expectation with the session that allows it
---@field token_hash string
---@field expires_at integer
---@field now integer
---@field code Code
---@field client_name string
---@field consents boolean or else the code rests on an earlier grant, which must still stand
---@field is_for_device? boolean

local function refuse_as_unknown()
    refuse('not_found', 'The code is unknown, expired or revoked')
end

local function refuse_as_revoked()
    refuse('code_revoked', 'The device was allowed, and that has been revoked')
end

--- A device's code has the same hash each time that it is approved. This mark outlives it, so it is never made again.
---@param token_hash string
---@return string
local function answer_mark_of(token_hash)
    return 'answered ' .. token_hash
end

codes.issue = on_user(function(user, args)
    local mark_hash = answer_mark_of(args.token_hash)
    if box.space.tokens:get(args.token_hash) ~= nil then
        return
    elseif box.space.tokens:get(mark_hash) ~= nil then
        refuse_as_revoked()
    end
    grants.extend(user, args)
    local code, expires_at = args.code, args.expires_at
    code.terms.credential = box.space.sessions:get(args.expect.token_hash).credential
    tokens.add(user, { token_hash = args.token_hash, purpose = tokens.CODE, expires_at = expires_at }, code, MAX_CODES)
    if args.is_for_device == true then
        tokens.add(user, { token_hash = mark_hash, purpose = tokens.ANSWERED, expires_at = expires_at }, nil, MAX_CODES)
    end
end)

---@param args {token_hash: string, now: integer}
---@return box.tuple? user
---@return Code?
local function find(args)
    local user, code = tokens.find_user(tokens.CODE, args)
    if user == nil or not families.has_session(code.terms, args.now) then
        return nil, code
    end
    return user, code
end

---@param token_hash string
---@param approver {key: string, uuid: string}
---@return boolean
local function was_revoked(token_hash, approver)
    local user = box.space.users:get(approver.key)
    return user == nil or user.uuid ~= approver.uuid or box.space.tokens:get(answer_mark_of(token_hash)) ~= nil
end

---@param args {token_hash: string, now: integer, approver?: {key: string, uuid: string}} who has allowed the device
---@return {user: table, code: Code}?
function codes.get(_, args)
    local user, code = find(args)
    if user ~= nil then
        code.terms = families.current_authorization(user.key, code.terms)
        return { user = user_record.describe(user), code = code }
    elseif args.approver ~= nil and was_revoked(args.token_hash, args.approver) then
        refuse_as_revoked()
    end
end

--- Its reuse ends tokens, which a full store must not prevent.
---@param args {token_hash: string, now: integer}
---@return boolean
function codes.is_spent(args)
    local _, code = find(args)
    return code ~= nil and code.family_id ~= nil
end

--- Tokens that were refreshed or revoked have reached the client, even if the confirmation was lost.
---@param code Code
---@return boolean
local function is_in_doubt(code)
    if code.confirm_by == nil then
        return false
    end
    local family = box.space.families:get(code.family_id)
    return family ~= nil and (family.refresh or {}).former_hash == nil
end

---@class Redemption
---@field token_hash string
---@field now integer
---@field confirm_by integer
---@field family_id string
---@field expires_at integer
---@field access Access
---@field refresh_hash? string

---@param bucket_id integer
---@param args Redemption
---@return boolean false if the code was spent, which ends the family that it gave
function codes.redeem(bucket_id, args)
    local user, code = find(args)
    if user == nil then
        refuse_as_unknown()
    elseif code.family_id == args.family_id then
        return true
    elseif is_in_doubt(code) then
        if args.now < code.confirm_by then
            refuse('in_doubt', 'Another redemption of the code is being answered')
        end
        box.space.families:delete(code.family_id)
    elseif code.grace_until ~= nil and args.now < code.grace_until then
        refuse_as_unknown()
    elseif code.family_id ~= nil then
        box.space.families:delete(code.family_id)
        return false
    end
    code.family_id, code.confirm_by = args.family_id, args.confirm_by
    box.space.tokens:update(args.token_hash, { { '=', 'details', code } })
    families.add({
        id = args.family_id,
        bucket_id = bucket_id,
        user_key = user.key,
        client_id = code.client_id,
        expires_at = args.expires_at,
        terms = code.terms,
        access = { args.access },
        refresh = args.refresh_hash and { hash = args.refresh_hash },
    })
    return true
end

---@param args {token_hash: string, family_id: string, grace_until?: integer}
function codes.confirm_redemption(_, args)
    local row = box.space.tokens:get(args.token_hash)
    local code = row and row.details
    if code ~= nil and code.family_id == args.family_id then
        code.confirm_by, code.grace_until = nil, args.grace_until
        box.space.tokens:update(args.token_hash, { { '=', 'details', code } })
    end
end

return codes
