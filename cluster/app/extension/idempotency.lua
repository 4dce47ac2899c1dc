-- The results that are kept under a caller's Idempotency-Key, in the transaction of their write.
-- Each row has the count and the bytes of all before it, so the oldest and the newest tell what a user has.

local digest = require('digest')
local refusals = require('app.storage.refusals')

local LIFETIME_MS = 24 * 60 * 60 * 1000
local SURE_LIFETIME_MS = 10 * 60 * 1000
local MAX_KEYS = 5000
local MAX_BYTES = 2 * 10 ^ 6
-- The rest is for admins' calls, which a user must not be able to hold off.
local USERS_OWN_SHARE = 0.8

local idempotency = {}

---@param args ExtensionCall
---@return string
local function fingerprint_of(args)
    return digest.sha256_hex(args.name .. ' ' .. args.json):sub(1, 32)
end

--- A user cannot use up the key that an admin is going to send.
---@param args ExtensionCall
---@return string
local function name_of(args)
    return (args.token_hash ~= nil and 'user ' or 'admin ') .. args.idempotency_key
end

---@param user box.tuple
---@param args ExtensionCall
---@return string? the MessagePack of the first call's result
function idempotency.recall(user, args)
    local row = box.space.burrow_idempotency_keys:get({ user.key, name_of(args) })
    if row == nil or row.expires_at <= args.now then
        return nil
    elseif row.fingerprint ~= fingerprint_of(args) then
        refusals.refuse('idempotency_key_reused', 'This Idempotency-Key was used for another procedure or another body')
    end
    return row.result
end

---@param user box.tuple
---@param args ExtensionCall
---@param result string
function idempotency.keep(user, args, result)
    local space = box.space.burrow_idempotency_keys
    local newest = space.index.user:select(user.key, { iterator = 'REQ', limit = 1 })[1]
    local position = newest and newest.position + 1 or 1
    local bytes_before = newest and newest.bytes_before + #newest.result or 0
    space:replace({
        user.key, name_of(args), user.bucket_id, position, bytes_before,
        args.now + LIFETIME_MS, fingerprint_of(args), result,
    })
    local share = args.token_hash ~= nil and USERS_OWN_SHARE or 1
    while true do
        local oldest = space.index.user:select(user.key, { limit = 1 })[1]
        local count, bytes = position - oldest.position + 1, bytes_before + #result - oldest.bytes_before
        if count <= share * MAX_KEYS and bytes <= share * MAX_BYTES then
            return
        end
        local wait_ms = oldest.expires_at - LIFETIME_MS + SURE_LIFETIME_MS - args.now
        if wait_ms > 0 then
            refusals.raise({ code = 'throttled', message = 'The user has too many recent keys', wait_ms = wait_ms })
        end
        space:delete({ user.key, oldest.name })
    end
end

return idempotency
