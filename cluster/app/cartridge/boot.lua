-- Stands between Cartridge and its first `box.cfg`. Left alone, Cartridge hangs without a word when that call fails,
-- as it does on a bad option, or when an instance without data finds nobody to fetch it from.

local cluster_cookie = require('cartridge.cluster-cookie')
local ClusterwideConfig = require('cartridge.clusterwide-config')
local confapplier = require('cartridge.confapplier')
local copy = require('app.replication.copy')
local fiber = require('fiber')
local fio = require('fio')
local in_parallel = require('app.in_parallel')
local log = require('log')
local net_box = require('net.box')
local pool = require('cartridge.pool')
local remote_control = require('cartridge.remote-control')

local POLL_SECONDS = 0.1
local ASK_SECONDS = 1
-- A read-only instance can hand its data only to one that it knows already.
local OFFER = [[
    if type(box.cfg) == 'function' or box.cfg.listen == nil or box.info.status ~= 'running' then
        return nil
    elseif not box.info.ro then
        return 'leader'
    end
    return box.space._cluster.index.uuid:get(...) and 'replica'
]]

local boot = {}

--- It has no data, and no other instance of its replica set has offered any.
boot.awaits_data = false
local may_found = false

---@param options table of `box.cfg`
---@return string[] the addresses of the others in the replica set
local function peers_of(options)
    local config = assert(ClusterwideConfig.load(fio.pathjoin(confapplier.get_workdir(), 'config')))
    local uris = {}
    for uuid, server in pairs(config:get_readonly('topology').servers) do
        if server.replicaset_uuid == options.replicaset_uuid and uuid ~= options.instance_uuid then
            table.insert(uris, pool.format_uri(server.uri))
        end
    end
    return uris
end

---@param uris string[]
---@param own_uuid string
---@return string?
local function find_source(uris, own_uuid)
    local offers = {}
    in_parallel(uris, function(_, uri)
        local connection = net_box.connect(uri, { wait_connected = false })
        local answered, offer = pcall(connection.eval, connection, OFFER, { own_uuid }, { timeout = ASK_SECONDS })
        connection:close()
        if answered and offer ~= nil then
            offers[offer] = uri
        end
    end)
    return offers.leader or offers.replica
end

---@param options table of `box.cfg`
local function choose_source(options)
    local uris = peers_of(options)
    remote_control.accept({ username = cluster_cookie.username(), password = cluster_cookie.cookie() })
    while not may_found do
        local source = find_source(uris, options.instance_uuid)
        if source ~= nil then
            boot.awaits_data, options.replication = false, { source }
            return
        elseif not boot.awaits_data then
            log.warn('Waiting for an instance of this replica set to fetch the data from')
            boot.awaits_data = true
        end
        fiber.sleep(POLL_SECONDS)
    end
    boot.awaits_data = false
    options.replication, options.replication_connect_quorum, options.read_only = nil, 0, false
end

--- Lets this instance start its replica set with no data. Only the caller can know that none is lost by that.
function boot.found_replicaset()
    assert(boot.awaits_data, 'the instance is not waiting for data')
    may_found = true
end

--- Call it before Cartridge starts.
function boot.supervise()
    local configure = box.cfg
    box.cfg = function(options)
        if not copy.has_snapshot() and next(options.replication or {}) ~= nil then
            choose_source(options)
        end
        local ran, failure = pcall(configure, options)
        if not ran then
            log.error('Tarantool cannot start: %s', failure)
            os.exit(1)
        end
        copy.check_recovery()
    end
end

return boot
