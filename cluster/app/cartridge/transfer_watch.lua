-- How the moving of buckets goes on this shard. vshard tries again for ever, and tells only its log.

local clock = require('clock')
local confapplier = require('cartridge.confapplier')
local periodic = require('app.periodic')
local shard_api = require('app.cartridge.shard_api')
local vshard = require('vshard')

local LOOK_SECONDS = 0.5
local REFUSAL_MEMORY_SECONDS = 60
local HALF_MOVED = { 'readonly', 'sending', 'receiving' }

local transfer_watch = {}

local situation, changed_at = '', clock.monotonic()
---@type table<integer, {status: string, since: number}>
local half_moved = {}
local refusal, refused_at = nil, -math.huge

---@param ... string
---@return integer
local function count(...)
    local sum = 0
    for _, status in ipairs({ ... }) do
        sum = sum + box.space._bucket.index.status:count(status)
    end
    return sum
end

--- A transfer that fails leaves this as it was.
---@return integer
local function count_owned()
    return count('active', 'pinned', 'readonly', 'sending')
end

local function look()
    local now, seen = clock.monotonic(), {}
    if not shard_api.is_serving() or box.space._bucket == nil then
        situation, changed_at, half_moved = '', now, seen
        return
    end
    for _, status in ipairs(HALF_MOVED) do
        for _, bucket in box.space._bucket.index.status:pairs(status) do
            seen[bucket.id] = { status = status, since = (half_moved[bucket.id] or { since = now }).since }
        end
    end
    half_moved = seen
    -- New weights, or a copy that is back, give the rebalancer a fresh start.
    local checksum, term = confapplier.get_active_config():get_checksum(), shard_api.serving_term()
    local current = ('%d %d %d %d'):format(count_owned(), count('sent'), checksum, term and #term:copies() or 0)
    if current ~= situation then
        situation, changed_at = current, now
    end
end

---@return string?
local function find_obstacle()
    if not vshard.storage.internal.is_rebalancer_active then
        return 'has its rebalancer disabled: run vshard.storage.rebalancer_enable() there'
    elseif count('pinned') > 0 then
        return ('has %d pinned buckets: run vshard.storage.bucket_unpin(id) there'):format(count('pinned'))
    elseif clock.monotonic() < refused_at + REFUSAL_MEMORY_SECONDS then
        return 'could not take a bucket in: ' .. refusal
    end
    return nil
end

---@param failure any why a bucket was not taken in
function transfer_watch.note_refusal(failure)
    refusal, refused_at = tostring(type(failure) == 'table' and failure.message or failure), clock.monotonic()
end

---@return table?
function transfer_watch.report()
    if box.space._bucket == nil then
        return nil
    end
    local now, buckets = clock.monotonic(), {}
    for id, bucket in pairs(half_moved) do
        table.insert(buckets, { id = id, status = bucket.status, seconds = now - bucket.since })
    end
    return { owned = count_owned(), idle_seconds = now - changed_at, half_moved = buckets, obstacle = find_obstacle() }
end

---@return fun() stop
function transfer_watch.start()
    return periodic('burrow.transfer_watch', LOOK_SECONDS, look)
end

return transfer_watch
