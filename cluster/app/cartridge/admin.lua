-- What `burrow cluster` calls, as admin, in place of Cartridge's HTTP API. Every step is safe to repeat.

local access = require('app.access')
local boot = require('app.cartridge.boot')
local buckets = require('app.cartridge.buckets')
local cartridge = require('cartridge')
local clock = require('clock')
local confapplier = require('cartridge.confapplier')
local configuration = require('app.cartridge.configuration')
local copy = require('app.replication.copy')
local disk = require('app.disk')
local expulsion = require('app.cartridge.expulsion')
local extension_report = require('app.extension.report')
local failover = require('cartridge.failover')
local fitness = require('app.replication.fitness')
local history = require('app.replication.history')
local is_contained = require('app.is_contained')
local leadership = require('app.replication.leadership')
local shard_api = require('app.cartridge.shard_api')
local succession = require('app.replication.succession')
local topology_edits = require('app.cartridge.topology_edits')
local transfer_watch = require('app.cartridge.transfer_watch')
local vshard = require('vshard')
local vshard_utils = require('cartridge.vshard-utils')

-- vshard's maximum. Its default, one at a time, takes many minutes to fill a new shard.
local BUCKETS_SENT_AT_ONCE = 15

local admin = {}

--- Raises the error of a Cartridge call that returned `nil, err`, without its stack.
---@param result any
---@param failure any
local function check(result, failure)
    if result == nil then
        error(type(failure) == 'table' and failure.err or tostring(failure), 0)
    end
end

---@return Diagnostics
function admin.vitals()
    local config = confapplier.get_active_config()
    local vitals = { version = _TARANTOOL, time = clock.time(), configuration = config and config:get_checksum() }
    vitals.extension = extension_report.of_process()
    if confapplier.get_instance_uuid() ~= nil then
        vitals.trouble = fitness.trouble()
        vitals.disk_free, vitals.disk_size = disk.space()
    end
    return vitals
end

---@return table
function admin.describe()
    local description = admin.vitals()
    local state, failure = confapplier.get_state()
    description.state, description.failure = state, failure and failure.err
    description.uri, description.is_leader = confapplier.get_advertise_uri(), failover.is_leader()
    description.awaits_data, description.is_locked = boot.awaits_data, configuration.is_locked()
    if cartridge.service_get('app.roles.storage') ~= nil then
        description.stats = shard_api.own_stats()
        description.is_leader = leadership.term() ~= nil
        description.is_serving = shard_api.is_serving()
        description.transfers = transfer_watch.report()
        description.copy_id = copy.id
        description.progress = { history.position().term, history.length(history.position()) }
        description.replicaset_uuid = box.info.cluster.uuid
    end
    description.uuids = setmetatable({}, { __serialize = 'map' })
    for uuid, server in pairs((cartridge.config_get_readonly('topology') or {}).servers or {}) do
        description.uuids[server.uri or uuid] = uuid
    end
    return description
end

function admin.join(...)
    check(topology_edits.apply(...))
end

function admin.expel(...)
    check(topology_edits.expel(...))
end

---@param params table as for cartridge.failover_set_params
function admin.set_failover(params)
    if not is_contained(params, cartridge.config_get_readonly('topology').failover) then
        check(cartridge.failover_set_params(params))
    end
end

function admin.bootstrap_vshard()
    if not cartridge.config_get_readonly('vshard_groups').default.bootstrapped then
        check(vshard_utils.edit_vshard_options('default', { rebalancer_max_sending = BUCKETS_SENT_AT_ONCE }))
        check(cartridge.admin_bootstrap_vshard())
    end
end

--- Spares the rebalancer its pause after a failed round.
---@return boolean whether this instance is sending buckets
function admin.hurry_rebalancer()
    vshard.storage.rebalancer_wakeup()
    vshard.storage.recovery_wakeup()
    return vshard.storage.rebalancing_is_in_progress()
end

--- Has this instance appointed. It leads only if it is in sync, and else the coordinator appoints another.
function admin.take_leadership()
    succession.appoint(box.info.uuid)
end

admin.force_leadership = leadership.force
admin.ensure_service_user = access.ensure_service_user
admin.ensure_back_end_user = access.ensure_back_end_user
admin.get_config = configuration.files
admin.adopt_config = configuration.adopt
admin.found_replicaset = boot.found_replicaset
admin.is_expelled = expulsion.is_expelled
admin.list_buckets = buckets.list
admin.create_buckets = buckets.create
admin.get_bucket_generations = buckets.generations
admin.give_up_buckets = buckets.give_up

return admin
