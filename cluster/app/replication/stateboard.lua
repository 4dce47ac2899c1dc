-- The client of registry.lua, at the stateboard that Cartridge's failover is configured with.

local cartridge = require('cartridge')
local net_box = require('net.box')
local timing = require('app.replication.timing')

local stateboard = {}

local connection

--- Raises an error if there is no answer, and then the call may still have been carried out.
---@param name string
---@return any ...
function stateboard.call(name, ...)
    if connection == nil or connection.state == 'error' or connection.state == 'closed' then
        local failover = cartridge.config_get_readonly('topology').failover
        local params = type(failover) == 'table' and failover.mode == 'stateful' and failover.tarantool_params
        assert(params, 'waiting for stateful failover to be turned on')
        local options = { user = 'client', password = params.password, wait_connected = false }
        connection = net_box.connect(params.uri, options)
    end
    local used = connection
    local results = { pcall(used.call, used, name, { ... }, { timeout = timing.CALL_TIMEOUT }) }
    if not results[1] then
        -- After a partition, a new connection works sooner than TCP revives the old one.
        used:close()
        error(('the stateboard does not answer: %s'):format(results[2]), 0)
    end
    return unpack(results, 2)
end

return stateboard
