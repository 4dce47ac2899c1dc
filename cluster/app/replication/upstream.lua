-- Whom a storage replicates from: its leader, once admitted, and nobody else. Under Cartridge's full mesh a new
-- leader would take in whatever a deposed one still writes.

local peers = require('app.replication.peers')
local pool = require('cartridge.pool')
local topology = require('cartridge.topology')

local upstream = {}

---@type string[]
local sources = {}

--- Call it before Cartridge starts.
function upstream.take_over_from_cartridge()
    local full_mesh = topology.get_fullmesh_replication
    topology.get_fullmesh_replication = function(config, replicaset, instance, own_uri, ...)
        -- Cartridge leaves out the instance's own address when it has no data and looks for some.
        if own_uri == nil or not config.replicasets[replicaset].roles['app.roles.storage'] then
            return full_mesh(config, replicaset, instance, own_uri, ...)
        end
        return table.copy(sources)
    end
end

function upstream.cut()
    sources = {}
    if next(box.cfg.replication or {}) ~= nil then
        box.cfg({ replication = {} })
    end
end

---@param uuid string
---@return boolean
local function is_receiving_from(uuid)
    for _, replica in pairs(box.info.replication) do
        if replica.uuid == uuid then
            local status = replica.upstream and replica.upstream.status
            return status == 'follow' or status == 'sync'
        end
    end
    return false
end

---@param uuid string
function upstream.follow(uuid)
    if not is_receiving_from(uuid) then
        upstream.cut()
        sources = { pool.format_uri(peers.uri(uuid)) }
        box.cfg({ replication = table.copy(sources) })
    end
end

return upstream
