-- Queues an event for each webhook, in the transaction that changed a user. It compares the user before and after, so
-- no procedure can forget one.

local clock = require('clock')
local next_version = require('app.storage.platform.next_version')
local user_record = require('app.storage.platform.user_record')
local uuid = require('uuid')

local LIFETIME_MS = 3 * 24 * 3600 * 1000
local SHARE_OF_MEMORY = 0.04
-- A write stays short even if the limit of memory has just been lowered.
local MAX_GIVEN_UP_AT_ONCE = 200

local outbox = {}

---@return boolean
function outbox.is_wanted()
    return box.space.subscriptions:len() > 0
end

---@return integer
function outbox.bytes()
    return box.space.deliveries:bsize()
end

---@param delivery box.tuple
function outbox.give_up(delivery)
    box.space.deliveries:delete(delivery.id)
    box.space.subscriptions:update(delivery.webhook, { { '+', 'given_up', 1 } })
end

local function keep_within_memory()
    for _ = 1, MAX_GIVEN_UP_AT_ONCE do
        if outbox.bytes() <= box.cfg.memtx_memory * SHARE_OF_MEMORY then
            return
        end
        outbox.give_up(box.space.deliveries.index.expiry:min())
    end
end

---@param before box.tuple?
---@param after box.tuple?
---@return string?
local function type_of_change(before, after)
    if before == nil or after == nil then
        return after and 'user.created' or before and 'user.deleted'
    elseif (before.disabled == true) ~= (after.disabled == true) then
        return after.disabled and 'user.disabled' or 'user.enabled'
    end
    return before.version ~= after.version and 'user.updated' or nil
end

---@param key string
---@param before box.tuple? the user as the transaction found them
function outbox.follow(key, before)
    local after = box.space.users:get(key)
    local kind = type_of_change(before, after)
    if kind == nil then
        return
    end
    local user, now = after or before, math.floor(clock.time() * 1000)
    local event = {
        type = kind,
        time = now,
        sequence = after and after.version or next_version(before.version),
        user = user_record.describe(user),
    }
    for _, subscription in box.space.subscriptions:pairs() do
        for _, wanted in ipairs(subscription.types) do
            if wanted == kind or wanted == '*' then
                box.space.deliveries:insert({
                    uuid.str(), user.bucket_id, subscription.name, now, now + LIFETIME_MS, false, 0, '', event,
                })
            end
        end
    end
    keep_within_memory()
end

return outbox
