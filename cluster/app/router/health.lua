-- The state of the whole cluster as this router sees it, for the metrics and the console.

local cartridge = require('cartridge')
local clock = require('clock')
local in_parallel = require('app.in_parallel')
local membership = require('membership')
local peers = require('app.replication.peers')
local stateboard = require('app.replication.stateboard')
local vshard = require('vshard')

local ASK_SECONDS = 0.8

---@class Diagnostics
---@field version? string of Tarantool
---@field time? number seconds since 1970, by its own clock
---@field disk_free? number bytes
---@field disk_size? number bytes
---@field configuration? integer a checksum
---@field trouble? Trouble
---@field extension? {version: string, failure?: string}

---@class InstanceHealth: Diagnostics
---@field name string
---@field role 'router'|'storage'|'stateboard'
---@field is_alive boolean

---@class ClusterHealth
---@field bucket_count integer
---@field has_coordinator? boolean
---@field instances InstanceHealth[]

local health = {}

---@return table<string, {uri: string, role: string}> by uuid
local function servers()
    local topology, found = cartridge.config_get_readonly('topology'), {}
    for uuid, server in pairs(topology.servers) do
        if type(server) == 'table' then
            local is_storage = topology.replicasets[server.replicaset_uuid].roles['app.roles.storage']
            found[uuid] = { uri = server.uri, role = is_storage and 'storage' or 'router' }
        end
    end
    return found
end

---@return number[] milliseconds since 1970
function health.storage_clocks()
    local clocks = {}
    for _, server in pairs(servers()) do
        local member = server.role == 'storage' and membership.get_member(server.uri)
        if member and member.status == 'alive' and member.clock_delta ~= nil then
            table.insert(clocks, clock.time() * 1000 + tonumber(member.clock_delta) / 1000)
        end
    end
    return clocks
end

---@param name string
---@param role string
---@param answered boolean
---@param vitals any
---@return InstanceHealth
local function health_of(name, role, answered, vitals)
    local instance = type(vitals) == 'table' and vitals or {}
    instance.name, instance.role, instance.is_alive = name, role, answered
    return instance
end

---@return ClusterHealth
function health.report()
    local report = { bucket_count = vshard.router.static.total_bucket_count, instances = {} }
    local all = servers()
    all.stateboard = { role = 'stateboard' }
    in_parallel(all, function(uuid, server)
        local instance
        if server.role == 'stateboard' then
            local answered, coordinator = pcall(stateboard.call, 'get_coordinator')
            report.has_coordinator = answered and coordinator ~= nil
            local vitals = answered and select(2, pcall(stateboard.call, 'get_vitals'))
            instance = health_of(uuid, server.role, answered, vitals)
        else
            local member = membership.get_member(server.uri)
            local name = member and member.payload.alias or server.uri
            instance = health_of(name, server.role, pcall(peers.call, uuid, 'burrow_admin.vitals', {}, ASK_SECONDS))
        end
        table.insert(report.instances, instance)
    end)
    return report
end

return health
