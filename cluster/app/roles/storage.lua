local access = require('app.access')
local bucket_transfer = require('app.cartridge.bucket_transfer')
local end_all_access = require('app.storage.machinery.end_all_access')
local extension = require('app.extension.state')
local extension_setup = require('app.cartridge.extension_setup')
local fiber = require('fiber')
local fitness = require('app.replication.fitness')
local indexer = require('app.storage.search.indexer')
local leadership = require('app.replication.leadership')
local lost_writes = require('app.files.lost_writes')
local periodic = require('app.periodic')
local schema = require('app.cartridge.schema')
local shard_api = require('app.cartridge.shard_api')
local sweeper = require('app.storage.machinery.sweeper')
local transfer_watch = require('app.cartridge.transfer_watch')

local PREPARE_INTERVAL_SECONDS = 0.05
local RETRY_SECONDS = 1

bucket_transfer.guard()

---@type fun()[]
local stops = {}

---@return boolean
local function is_leading()
    return leadership.term() ~= nil and not box.info.ro
end

local function prepare_schema()
    if schema.failure() ~= nil then
        fiber.sleep(RETRY_SECONDS)
    end
    -- With the lease, a migration that holds the thread for long cannot lose the lead to a copy that is being dropped.
    if is_leading() and not schema.is_current() and leadership.term():has_lease() then
        access.restrict_public()
        schema.migrate()
    end
end

local function prepare_extension()
    extension_setup.follow_term(is_leading() and shard_api.is_serving())
end

local function settle_loss()
    if lost_writes.is_marked() and is_leading() and schema.is_current() then
        end_all_access()
        if is_leading() and shard_api.confirm(leadership.term()) then
            lost_writes.unmark()
        end
    end
end

return {
    role_name = 'app.roles.storage',
    dependencies = { 'cartridge.roles.vshard-storage' },

    init = function()
        rawset(_G, 'burrow_storage', shard_api)
        stops = {
            fitness.start(),
            leadership.start(),
            bucket_transfer.start(),
            transfer_watch.start(),
            periodic('burrow.schema', PREPARE_INTERVAL_SECONDS, prepare_schema),
            periodic('burrow.extension', PREPARE_INTERVAL_SECONDS, prepare_extension),
            periodic('burrow.loss', PREPARE_INTERVAL_SECONDS, settle_loss),
            sweeper.start(is_leading),
            indexer.start(is_leading),
        }
        return true
    end,

    ---@param config table the cluster's
    apply_config = function(config)
        extension.bucket_count = config.vshard_groups.default.bucket_count
        return true
    end,

    stop = function()
        for _, stop in ipairs(stops) do
            stop()
        end
    end,
}
