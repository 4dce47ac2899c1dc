#!/usr/bin/env tarantool
-- Exits with 0 if the instance that the TARANTOOL_* variables describe answers, and has not failed.
-- One that is waiting to join counts as healthy, since joining comes after this check.

local net_box = require('net.box')

local TIMEOUT = { timeout = 2 }

---@return boolean
local function is_healthy()
    local uri = os.getenv('TARANTOOL_ADVERTISE_URI')
    local login = uri and { user = 'admin', password = os.getenv('TARANTOOL_CLUSTER_COOKIE') }
        or { user = 'client', password = os.getenv('TARANTOOL_PASSWORD') }
    login.wait_connected = TIMEOUT.timeout
    local connection = net_box.connect(uri or os.getenv('TARANTOOL_LISTEN'), login)
    if uri == nil then
        return connection:call('get_in_sync', {}, TIMEOUT) ~= nil
    end
    local state = connection:call('burrow_admin.describe', {}, TIMEOUT).state
    print(state)
    return state == 'RolesConfigured' or state == 'Unconfigured'
end

local answered, result = pcall(is_healthy)
if not answered then
    print(result)
end
os.exit(answered and result and 0 or 1)
