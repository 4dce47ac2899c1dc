-- What routers call on a shard's leader.

local dispatch = require('app.storage.dispatch')
local log = require('log')
local migrator = require('migrator')
local refusal = require('app.refusal')
local stats = require('app.storage.stats')

local shard_api = {}

--- A raised error is returned as a refusal, since the router would take it for a network fault and retry.
---@param name string
---@return any
---@return Refusal?
function shard_api.call(name, ...)
    local ran, result, refused = pcall(dispatch, name, ...)
    if not ran then
        log.error('%s failed: %s', name, result)
        return refusal('failed', '%s failed: %s', name, tostring(result))
    end
    return result, refused
end

---@return ShardStats
function shard_api.stats()
    local shard = stats()
    local by_status = box.space._bucket and box.space._bucket.index.status
    shard.buckets = by_status and by_status:count('active') + by_status:count('pinned') or 0
    return shard
end

---@return string[] the migrations applied now
function shard_api.migrate()
    return migrator.upgrade().applied_now
end

return shard_api
