local access = require('app.access')
local bucket_transfer = require('app.cartridge.bucket_transfer')
local fiber = require('fiber')
local fitness = require('app.replication.fitness')
local leadership = require('app.replication.leadership')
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
            sweeper.start(is_leading),
        }
        return true
    end,

    stop = function()
        for _, stop in ipairs(stops) do
            stop()
        end
    end,
}
