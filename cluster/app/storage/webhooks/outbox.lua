-- Queues an event for each webhook, in the transaction that changed an owner. It compares the record before and after,
-- so no procedure can forget one.

local clock = require('clock')
local fun = require('fun')
local holds = require('app.storage.webhooks.holds')
local next_version = require('app.storage.platform.next_version')
local owner_keys = require('app.storage.platform.owner_keys')
local owners = require('app.storage.owners')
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

--- `*` stands for the events of users alone: its receiver expects a user in each.
---@param subscription box.tuple
---@param event_type string
---@return boolean
local function wants(subscription, event_type)
    local types = subscription.types
    if types[1] == '*' then
        return event_type:startswith('user.')
    end
    return fun.index(event_type, types) ~= nil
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
    local expires_at = 0
    if paused ~= nil then
        local pause_end = paused.is_on and now or paused.set_at
        expires_at = pause_end + LIFETIME_MS
    end
    if expires_at <= now then
        give_up(delivery)
        return true
    end
    box.space.deliveries:update(delivery.id, { { '=', 'expires_at', expires_at } })
    return false
end

--- One owner who changes over and over must not push out the events of others.
---@param record box.tuple that has just been changed
---@return box.tuple? an earlier change of it, which the new event outdates
local function find_outdated(record)
    local kind = owner_keys.kind_of(record.key)
    local id = owners[kind].id
    local rows = box.space.deliveries.index.bucket_id:select(record.bucket_id, { limit = MAX_ROWS_SEARCHED })
    for _, row in ipairs(rows) do
        local event = row.event
        if event.type == kind .. '.updated' and event[kind][id] == record[id] and event.sequence < record.version then
            return row
        end
    end
    return nil
end

---@param record box.tuple that has just been changed
---@return box.tuple an import's, or one that is outdated, or else the oldest
local function first_to_go(record)
    local index = box.space.deliveries.index
    local expendable = index.lane:min(true) or find_outdated(record)
    if expendable ~= nil then
        return expendable
    end
    -- This one may be left from a webhook that was removed.
    local oldest = index.expiry:min()
    for _, subscription in box.space.subscriptions:pairs() do
        local own = index.time:min(subscription.name)
        if own ~= nil and own.event.time < oldest.event.time then
            oldest = own
        end
    end
    return oldest
end

---@param record box.tuple
local function keep_within_memory(record)
    for _ = 1, MAX_GIVEN_UP_AT_ONCE do
        if outbox.bytes() <= room() then
            return
        end
        give_up(first_to_go(record))
    end
end

---@param kind OwnerKind
---@param before box.tuple?
---@param after box.tuple?
---@return string?
local function name_change(kind, before, after)
    if before == nil then
        return after and 'created'
    elseif after == nil then
        return 'deleted'
    elseif before.version == after.version then
        return nil
    end
    local own_name = kind.name_change and kind.name_change(before, after)
    return own_name or 'updated'
end

---@param key string
---@param before box.tuple? the owner's record as the transaction found it
---@param is_bulk boolean? the change is one of an import's many
function outbox.follow(key, before, is_bulk)
    local kind, after = owner_keys.kind_of(key), owner_keys.record_of(key)
    local change = name_change(owners[kind], before, after)
    if change == nil then
        return
    end
    local record, now = after or before, math.floor(clock.time() * 1000)
    local event = {
        type = kind .. '.' .. change,
        time = now,
        sequence = after and after.version or next_version(before.version),
        [kind] = owner_keys.describe(record),
    }
    for _, subscription in box.space.subscriptions:pairs() do
        if wants(subscription, event.type) then
            box.space.deliveries:insert({
                uuid.str(), record.bucket_id, subscription.name, now, now + LIFETIME_MS, false, 0, '', event, is_bulk,
            })
        end
    end
    keep_within_memory(record)
end

return outbox
