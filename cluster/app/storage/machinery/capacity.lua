-- Says when to stop taking new data. It stops short of Tarantool's own limit, so that deletions,
-- replication and the next start still have room.

local outbox = require('app.storage.webhooks.outbox')

local USABLE_SHARE = 0.9
local MIN_SPARE_SHARE = 0.05
-- Rows and indexes each take memory from the quota in slabs of this size, and indexes never give one back.
local SLAB_BYTES = 16 * 2 ^ 20
local INDEX_MARGIN_BYTES = 2 * 2 ^ 20

local capacity = { SLAB_BYTES = SLAB_BYTES }

--- The bytes in use when the allocator's claims reached the limit. Deleting frees space inside its slabs
--- without shrinking the claims, so from then on it is this figure that tells whether there is room.
---@type integer?
local high_water

--- How full a store is that has this much in rows and in indexes, if both go on growing alike.
--- The bytes that are claimed would not do: they leap by a slab at a time, so they could leap past any warning.
---@param rows number
---@param indexes number
---@param quota number
---@return number over 1 if they do not fit
function capacity.share_of(rows, indexes, quota)
    local usable = math.min(quota * USABLE_SHARE, quota - quota % SLAB_BYTES - quota * MIN_SPARE_SHARE)
    local function share_with(index_slabs)
        local for_indexes = math.max(index_slabs, 1) * SLAB_BYTES
        return math.max(rows / math.max(usable - for_indexes, 1), indexes / for_indexes)
    end
    local fair_slabs = usable * indexes / (rows + indexes) / SLAB_BYTES
    return math.min(share_with(math.floor(fair_slabs)), share_with(math.ceil(fair_slabs)))
end

---@return number from 0 to 1, at which the store takes no new data
function capacity.share()
    local memory = box.slab.info()
    -- The webhooks' backlog has its room beyond the usable share, so that it never takes a user's.
    local backlog = outbox.bytes()
    local indexes = memory.arena_used - memory.items_used + INDEX_MARGIN_BYTES
    local share = capacity.share_of(memory.items_size - backlog, indexes, memory.quota_size)
    if share < 1 then
        high_water = nil
        return share
    end
    high_water = high_water or memory.arena_used - backlog
    return math.min((memory.arena_used - backlog) / high_water, 1)
end

--- The same without the room that deletions have left between rows, so it falls as soon as rows go.
---@return number
function capacity.share_in_use()
    local memory = box.slab.info()
    return capacity.share_of(memory.items_used, memory.arena_used - memory.items_used, memory.quota_size)
end

---@return boolean
function capacity.is_full()
    return capacity.share() >= 1
end

return capacity
