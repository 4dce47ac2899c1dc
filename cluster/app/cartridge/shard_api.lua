-- What routers and other shards call on a shard's leader.

local argparse = require('cartridge.argparse')
local disk = require('app.disk')
local dispatch = require('app.storage.machinery.dispatch')
local extension_setup = require('app.cartridge.extension_setup')
local high_water = require('app.files.high_water')
local leadership = require('app.replication.leadership')
local log = require('log')
local lost_writes = require('app.files.lost_writes')
local msgpack = require('msgpack')
local peers = require('app.replication.peers')
local refusal = require('app.refusal')
local schema = require('app.cartridge.schema')
local stats = require('app.storage.machinery.stats')
local Term = require('app.replication.term')
local timing = require('app.replication.timing')
local vshard = require('vshard')

-- Long enough for a silent replica to be dropped.
local CONFIRMATION_SECONDS = timing.SILENCE + 1
local LEASE_WAIT_SECONDS = 0.5

-- Turning it off loses acknowledged writes in a failover. It exists to measure what the wait costs and prevents.
local waits_for_replicas = argparse.get_opts({ wait_for_replicas = 'boolean' }).wait_for_replicas ~= false

local shard_api = {}

--- The term, if this instance may serve now.
---@return Term?
---@return Refusal?
function shard_api.serving_term()
    local term = leadership.term()
    if term == nil or not term:wait_for(LEASE_WAIT_SECONDS, Term.has_lease) then
        return refusal('unavailable', 'The storage is not a leader that its replicas confirm')
    elseif not schema.is_current() then
        return refusal('unavailable', '%s', schema.failure() or 'The storage has migrations to apply')
    elseif lost_writes.is_marked() then
        return refusal('unavailable', 'The storage has lost writes, and is ending its sessions')
    end
    return term
end

---@return boolean
function shard_api.is_serving()
    local term = leadership.term()
    return term ~= nil and term:has_lease() and schema.is_current() and not lost_writes.is_marked()
end

--- Waits until every in-sync replica has this instance's writes.
---@param term Term
---@param lsn integer? by default, all that are in the log
---@return boolean
function shard_api.confirm(term, lsn)
    high_water.raise()
    return not waits_for_replicas or term:wait_for(CONFIRMATION_SECONDS, Term.is_confirmed, lsn or box.info.lsn)
end

---@type Term?, Confirm?
local last_term, last_confirmer

--- One function serves a whole term, so that a read allocates none.
---@param term Term
---@return Confirm
local function confirmer_of(term)
    if term ~= last_term then
        last_term, last_confirmer = term, function(lsn)
            return shard_api.confirm(term, lsn)
        end
    end
    return last_confirmer
end

---@param name string
---@return any
---@return Refusal?
function shard_api.call(name, ...)
    local term, unavailable = shard_api.serving_term()
    if term == nil then
        return nil, unavailable
    end
    local ran, result, refused = pcall(dispatch.call, confirmer_of(term), name, ...)
    if not ran then
        -- Raised, it would look like a network fault to the router, which would retry.
        log.error('%s failed: %s', name, result)
        return refusal('failed', '%s failed: %s', name, tostring(result))
    elseif refused ~= nil and refused.code == 'store_full' and disk.has_failed_lately() and #term:copies() > 1 then
        return refusal('unavailable', 'The leader cannot write its log, and is stepping down')
    end
    return result, refused
end

---@param name string
---@param args table
---@return table?
---@return Refusal?
function shard_api.call_shard(name, args)
    local term, unavailable = shard_api.serving_term()
    if term == nil then
        return nil, unavailable
    end
    return dispatch.call_shard(confirmer_of(term), name, args)
end

---@param name string
---@param items BatchItem[]
---@return string the MessagePack of a BatchAnswer for each, which a router passes on unread
function shard_api.call_each(name, items)
    local term = shard_api.serving_term()
    local own, places, answers = {}, {}, {}
    for place, item in ipairs(items) do
        answers[place] = false
        if term ~= nil and vshard.storage.bucket_refrw(item[1]) then
            own[#own + 1], places[#places + 1] = item, place
        end
    end
    if #own == 0 then
        return msgpack.encode(answers)
    end
    local ran, found = pcall(dispatch.call_each, confirmer_of(term), name, own)
    for _, item in ipairs(own) do
        vshard.storage.bucket_unrefrw(item[1])
    end
    assert(ran, found)
    for position, answer in ipairs(found) do
        answers[places[position]] = answer
    end
    return msgpack.encode(answers)
end

---@return ShardStats
function shard_api.own_stats()
    local shard, term = stats(), leadership.term()
    local by_status = box.space._bucket and box.space._bucket.index.status
    shard.buckets = by_status and by_status:count('active') + by_status:count('pinned') or 0
    shard.moving_buckets = by_status and box.space._bucket:len() - shard.buckets or 0
    shard.configured_copies = #peers.of_own_replicaset()
    shard.in_sync = term and term:copies() or {}
    shard.copies = #shard.in_sync
    shard.lags = setmetatable({}, { __serialize = 'map' })
    for _, uuid in ipairs(term and peers.of_own_replicaset() or {}) do
        shard.lags[uuid] = uuid ~= box.info.uuid and term:lag_of(uuid) or nil
    end
    return shard
end

---@return ShardStats?
---@return Refusal?
function shard_api.stats()
    local term, unavailable = shard_api.serving_term()
    if term == nil then
        return nil, unavailable
    end
    return shard_api.own_stats()
end

---@return string[]? the migrations applied now
---@return Refusal?
function shard_api.migrate()
    local term = leadership.term()
    if term == nil then
        return refusal('unavailable', 'The storage is not the leader')
    end
    local ran, applied = pcall(function()
        return extension_setup.run({ rereads = true, own_migrations = schema.migrate() })
    end)
    if not ran then
        return refusal('failed', '%s', tostring(applied))
    elseif not shard_api.confirm(term) then
        return refusal('unavailable', 'The replicas did not confirm')
    end
    return applied
end

return shard_api
