-- Queues an event for each webhook, in the transaction that changed a user. It compares the user before and after, so
-- no procedure can forget one.

local clock = require('clock')
local holds = require('app.storage.webhooks.holds')
local next_version = require('app.storage.platform.next_version')
local user_record = require('app.storage.platform.user_record')
local uuid = require('uuid')

local LIFETIME_MS = 3 * 24 * 3600 * 1000
local SHARE_OF_MEMORY = 0.04
-- An import waits once this much of that is taken.
local BULK_SHARE = 0.5
-- A write stays short even if the limit of memory has just been lowered.
local MAX_GIVEN_UP_AT_ONCE = 200
local MAX_ROWS_SEARCHED = 20

local outbox = {}

---@return boolean
function outbox.is_wanted()
    return box.space.subscriptions:len() > 0
end

---@return integer
function outbox.bytes()
    -- A shard reports its memory before its first migration too.
    return box.space.deliveries and tonumber(box.space.deliveries:bsize()) or 0
end

---@return number bytes
local function room()
    return box.cfg.memtx_memory * SHARE_OF_MEMORY
end

---@param subscription box.tuple
---@param kind string
---@return boolean
local function wants(subscription, kind)
    for _, wanted in ipairs(subscription.types) do
        if wanted == kind or wanted == '*' then
            return true
        end
    end
    return false
end

--- Whether an import may add a user with their events.
---@return boolean
function outbox.has_room_for_bulk()
    return outbox.bytes() < room() * BULK_SHARE or not box.space.subscriptions:pairs():any(function(subscription)
        return wants(subscription, 'user.created')
    end)
end

---@param delivery box.tuple
local function give_up(delivery)
    box.space.deliveries:delete(delivery.id)
    box.space.subscriptions:update(delivery.webhook, { { '+', 'given_up', 1 } })
end

--- An event whose time is up is given up, unless it has not had its days since the end of a pause.
---@param delivery box.tuple
---@param now integer?
---@return boolean whether it is given up
function outbox.expire(delivery, now)
    now = now or math.floor(clock.time() * 1000)
    local paused = holds.of(box.space.subscriptions:get(delivery.webhook)).paused
    local expires_at = paused and (paused.is_on and now or paused.set_at) + LIFETIME_MS or 0
    if expires_at <= now then
        give_up(delivery)
        return true
    end
    box.space.deliveries:update(delivery.id, { { '=', 'expires_at', expires_at } })
    return false
end

--- One user who changes their profile over and over must not push out the events of others.
---@param user box.tuple who has just been changed
---@return box.tuple? an earlier change of theirs, which the new event outdates
local function find_outdated(user)
    for _, row in ipairs(box.space.deliveries.index.bucket_id:select(user.bucket_id, { limit = MAX_ROWS_SEARCHED })) do
        local event = row.event
        if event.type == 'user.updated' and event.user.uuid == user.uuid and event.sequence < user.version then
            return row
        end
    end
    return nil
end

---@param user box.tuple who has just been changed
---@return box.tuple an import's, or one that is outdated, or else the oldest
local function first_to_go(user)
    local index = box.space.deliveries.index
    local expendable = index.lane:min(true) or find_outdated(user)
    if expendable ~= nil then
        return expendable
    end
    -- This one may be left from a webhook that was removed.
    local oldest = index.expiry:min()
    for _, subscription in box.space.subscriptions:pairs() do
        local own = index.time:min(subscription.name)
        oldest = own ~= nil and own.event.time < oldest.event.time and own or oldest
    end
    return oldest
end

---@param user box.tuple
local function keep_within_memory(user)
    for _ = 1, MAX_GIVEN_UP_AT_ONCE do
        if outbox.bytes() <= room() then
            return
        end
        give_up(first_to_go(user))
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
---@param is_bulk boolean? the change is one of an import's many
function outbox.follow(key, before, is_bulk)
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
        if wants(subscription, kind) then
            box.space.deliveries:insert({
                uuid.str(), user.bucket_id, subscription.name, now, now + LIFETIME_MS, false, 0, '', event, is_bulk,
            })
        end
    end
    keep_within_memory(user)
end

return outbox
