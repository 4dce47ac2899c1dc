-- What `burrow cluster` calls, as admin, in place of Cartridge's HTTP API. Every step is safe to repeat.

local access = require('app.access')
local cartridge = require('cartridge')
local ClusterwideConfig = require('cartridge.clusterwide-config')
local confapplier = require('cartridge.confapplier')
local copy = require('app.replication.copy')
local failover = require('cartridge.failover')
local fiber = require('fiber')
local fio = require('fio')
local leadership = require('app.replication.leadership')
local restart = require('app.cartridge.restart')
local shard_api = require('app.cartridge.shard_api')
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

---@return table
function admin.describe()
    local state, failure = confapplier.get_state()
    local description = { state = state, failure = failure and failure.err, is_leader = failover.is_leader() }
    if cartridge.service_get('app.roles.storage') ~= nil then
        description.stats = shard_api.own_stats()
        description.is_leader = leadership.term() ~= nil
        description.copy_id = copy.id
    end
    description.uuids = setmetatable({}, { __serialize = 'map' })
    for uuid, server in pairs((cartridge.config_get_readonly('topology') or {}).servers or {}) do
        description.uuids[server.uri or uuid] = uuid
    end
    return description
end

---@return table<string, string> the clusterwide configuration, by file name
function admin.get_config()
    return confapplier.get_active_config():get_plaintext()
end

--- For a member of the cluster that has lost its files. Restarted with the configuration and no data, Cartridge
--- fetches the data from the replica set; handed the configuration while running, it might found an empty one.
---@param files table<string, string>
function admin.adopt_config(files)
    assert(confapplier.get_state() == 'Unconfigured', 'the instance has a configuration')
    check(ClusterwideConfig.save(ClusterwideConfig.new(files), fio.pathjoin(confapplier.get_workdir(), 'config')))
    fiber.new(restart)
end

---@class WantedReplicaset
---@field name string
---@field roles string[]
---@field weight? number
---@field uris string[] in order of failover priority

--- Joins the instances that are not in the cluster yet. It changes nothing about those that are.
---@param wanted WantedReplicaset[]
function admin.join(wanted)
    local topology = cartridge.config_get_readonly('topology') or { servers = {}, replicasets = {} }
    local is_joined, uuid_by_name = {}, {}
    for _, server in pairs(topology.servers) do
        is_joined[server.uri or 'expelled'] = true
    end
    for uuid, replicaset in pairs(topology.replicasets) do
        uuid_by_name[replicaset.alias] = uuid
    end

    local edits = {}
    for _, replicaset in ipairs(wanted) do
        local edit = { uuid = uuid_by_name[replicaset.name], join_servers = {} }
        if edit.uuid == nil then
            edit.alias, edit.roles, edit.weight = replicaset.name, replicaset.roles, replicaset.weight
        end
        for _, uri in ipairs(replicaset.uris) do
            if not is_joined[uri] then
                table.insert(edit.join_servers, { uri = uri })
            end
        end
        if #edit.join_servers > 0 then
            table.insert(edits, edit)
        end
    end
    if #edits > 0 then
        check(cartridge.admin_edit_topology({ replicasets = edits }))
    end
end

---@param wanted table
---@param current table?
---@return boolean
local function is_contained(wanted, current)
    if type(wanted) ~= 'table' or type(current) ~= 'table' then
        return wanted == current
    end
    for name, value in pairs(wanted) do
        if not is_contained(value, current[name]) then
            return false
        end
    end
    return true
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

--- Hands the replica set's leadership to this instance, which must be in sync.
function admin.take_leadership()
    check(cartridge.failover_promote({ [box.info.cluster.uuid] = box.info.uuid }))
end

admin.force_leadership = leadership.force
admin.ensure_service_user = access.ensure_service_user

return admin
