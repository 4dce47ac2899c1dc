-- The results that are kept under a caller's Idempotency-Key, in the transaction of their write.
-- Each row has the count and the bytes of all before it, so the oldest and the newest tell what a user has.

local digest = require('digest')
local refusals = require('app.storage.refusals')

local LIFETIME_MS = 24 * 60 * 60 * 1000
local SURE_LIFETIME_MS = 10 * 60 * 1000
local MAX_KEYS = 5000
local MAX_BYTES = 2 * 10 ^ 6

local idempotency = {}

---@param args ExtensionCall
---@return string
local function fingerprint_of(args)
    return digest.sha256_hex(args.name .. ' ' .. args.json):sub(1, 32)
end

---@param user box.tuple
---@param args ExtensionCall
---@return string? the MessagePack of the first call's result
function idempotency.recall(user, args)
    local row = box.space.burrow_idempotency_keys:get({ user.key, args.idempotency_key })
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
        user.key, args.idempotency_key, user.bucket_id, position, bytes_before,
        args.now + LIFETIME_MS, fingerprint_of(args), result,
    })
    while true do
        local oldest = space.index.user:select(user.key, { limit = 1 })[1]
        if position - oldest.position < MAX_KEYS and bytes_before + #result - oldest.bytes_before <= MAX_BYTES then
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
