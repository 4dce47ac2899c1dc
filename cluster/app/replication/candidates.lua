-- Cartridge's coordinator picks a leader by priority and health alone. This makes it pass over a copy that is
-- not in sync. Safety does not rest on it: the stateboard would refuse such a leader its term.

local cartridge = require('cartridge')
local membership = require('membership')
local periodic = require('app.periodic')
local stateboard = require('app.replication.stateboard')
local utils = require('cartridge.utils')
local vars = require('cartridge.vars')

local REFRESH_SECONDS = 0.25
-- Cartridge's 15 s would be added to any failover that closely follows another, or the start.
local IMMUNITY_SECONDS = 2
local RECONNECT_SECONDS = 1

---@type table<string, InSyncRecord>?
local records

---@param server {uri: string, replicaset_uuid: string}
---@param uuid string
---@return boolean
local function is_in_sync(server, uuid)
    if records == nil then
        return false
    end
    local record = records[server.replicaset_uuid]
    local copy_id = membership.get_member(server.uri).payload.copy_id
    return record == nil or (copy_id ~= nil and record.members[uuid] == copy_id)
end

--- Call it before Cartridge starts.
return function()
    require('cartridge.roles.coordinator')
    local coordinator = vars.new('cartridge.roles.coordinator')
    coordinator.options.IMMUNITY_TIMEOUT = IMMUNITY_SECONDS
    coordinator.options.RECONNECT_PERIOD = RECONNECT_SECONDS

    local is_healthy = coordinator.healthcheck
    coordinator.healthcheck = function(members, uuid)
        local server = coordinator.topology_cfg.servers[uuid]
        local record = records and type(server) == 'table' and records[server.replicaset_uuid]
        local is_holder = record and record.held_by == uuid
        return is_holder or (is_healthy(members, uuid) and is_in_sync(server, uuid))
    end

    periodic('burrow.candidates', REFRESH_SECONDS, function()
        if cartridge.service_get('failover-coordinator') == nil then
            return
        end
        local previous = records
        records = stateboard.call('get_in_sync')
        for _, record in pairs(records) do
            -- It rises all the time, and is nothing to the coordinator.
            record.floor = nil
        end
        if not utils.deepcmp(records, previous) then
            coordinator.membership_notification:broadcast()
        end
    end)
end
