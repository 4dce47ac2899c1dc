local clock = require('clock')
local disk = require('app.disk')
local dispatch = require('app.storage.machinery.dispatch')
local extension = require('app.extension.state')
local extension_report = require('app.extension.report')
local extension_setup = require('app.extension.setup')
local high_water = require('app.files.high_water')
local migrations = require('app.embedded.migrations')
local refusal = require('app.refusal')
local stats = require('app.storage.machinery.stats')

-- Cartridge's default, so that a user has the same bucket id embedded and in a cluster.
local BUCKET_COUNT = 30000
extension.bucket_count = BUCKET_COUNT

--- With no replicas, what is in the log is safe.
---@return boolean
local function confirm()
    high_water.raise()
    return true
end

---@type Backend
return {
    call = function(...)
        return dispatch.call(confirm, ...)
    end,

    call_each = function(name, items)
        return { answers = dispatch.call_each(confirm, name, items) }
    end,

    call_shards = function(name, args)
        local result, refused = dispatch.call_shard(confirm, name, args)
        return { { name = 'embedded', result = result, failure = refused and refused.message } }
    end,

    bucket_count = function()
        return BUCKET_COUNT
    end,

    shard_stats = function()
        local shard = stats()
        shard.name, shard.buckets, shard.moving_buckets = 'embedded', BUCKET_COUNT, 0
        shard.copies, shard.configured_copies = 1, 1
        shard.instances = {
            { name = 'embedded', uri = 'local socket', is_leader = true, is_alive = true, is_in_sync = true },
        }
        return { shard }
    end,

    storage_clocks = function()
        return { clock.time() * 1000 }
    end,

    health = function()
        local store = { name = 'embedded', role = 'storage', is_alive = true, version = _TARANTOOL }
        store.disk_free, store.disk_size = disk.space()
        store.extension = extension_report.of_process()
        return { bucket_count = BUCKET_COUNT, instances = { store } }
    end,

    migrate = function()
        local own = migrations.apply_pending()
        local ran, result = pcall(extension_setup.run, { rereads = true, own_migrations = own })
        if not ran then
            return refusal('failed', '%s', result)
        end
        return { embedded = result }
    end,
}
