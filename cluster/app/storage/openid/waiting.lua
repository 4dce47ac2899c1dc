-- Requests that wait for a user to sign in: those of devices, and those too long for a URL. Anyone can cause them.
-- They share a bounded room. When it is full, the network that holds the most of it gives way.

local msgpack = require('msgpack')
local refuse = require('app.storage.refusals').refuse

local SHARE_OF_MEMORY = 0.02
local BYTES_BESIDE_DETAILS = 100
-- A write stays short even if the limit of memory has just been lowered.
local MAX_EVICTIONS = 200

local waiting = {}

---@param details table
---@return integer
local function size_of(details)
    return #msgpack.encode(details) + BYTES_BESIDE_DETAILS
end

--- Each row has the running total of its network's bytes, so the first and the last tell what the network holds.
---@param network string
---@return integer total
---@return integer held
local function measure(network)
    local index = box.space.waiting_requests.index.network
    local oldest = index:select(network, { limit = 1 })[1]
    if oldest == nil then
        return 0, 0
    end
    local newest = index:select(network, { iterator = 'REQ', limit = 1 })[1]
    local total = newest.bytes_before + size_of(newest.details)
    return total, total - oldest.bytes_before
end

---@param bytes_held integer by the newcomer's network, with the new request
---@return boolean
local function make_room(bytes_held)
    local space = box.space.waiting_requests
    for _ = 1, MAX_EVICTIONS do
        if space:bsize() < box.cfg.memtx_memory * SHARE_OF_MEMORY then
            return true
        end
        local greediest = space.index.eviction:max()
        if (greediest.bytes_held or math.huge) <= bytes_held then
            return false
        end
        space:delete(greediest.key)
    end
    return true
end

---@param bucket_id integer
---@param args {key: string, expires_at: integer, details: table, network?: string}
function waiting.add(bucket_id, args)
    local space, network = box.space.waiting_requests, args.network or ''
    local bytes_before, held_before = measure(network)
    local bytes_held = held_before + size_of(args.details)
    if space:get(args.key) ~= nil or not make_room(bytes_held) then
        refuse('overloaded', 'Too many OpenID requests are waiting for their users')
    end
    space:insert({ args.key, bucket_id, args.expires_at, args.details, network, bytes_before, bytes_held })
end

---@param args {key: string, now: integer}
---@return table?
function waiting.get(_, args)
    local row = box.space.waiting_requests:get(args.key)
    local is_live = row ~= nil and row.expires_at > args.now
    return is_live and row.details or nil
end

--- Sets the fields of `once`, each of which can take only one value, and then those of `anew`.
---@param args {key: string, now: integer, once?: table<string, string>, anew?: table<string, any>}
---@return table the details
function waiting.change(_, args)
    local details = waiting.get(nil, args)
    if details == nil then
        refuse('not_found', 'No such request is waiting')
    end
    for name, value in pairs(args.once or {}) do
        if details[name] ~= nil and details[name] ~= value then
            refuse('not_found', 'The request has another %s', name)
        end
        details[name] = value
    end
    for name, value in pairs(args.anew or {}) do
        details[name] = value
    end
    box.space.waiting_requests:update(args.key, { { '=', 'details', details } })
    return details
end

return waiting
