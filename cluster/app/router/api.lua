-- The functions that the service calls, the same in a cluster and embedded.

local back_end_api = require('app.router.back_end_api')
local digest = require('digest')
local procedures = require('app.procedures')
local refusal = require('app.refusal')
local shard_procedures = require('app.shard_procedures')
local store_time = require('app.store_time')

local MAX_BATCH = 1000

---@alias BatchItem {[1]: integer, [2]: table, [3]: WriteRequest?} the arguments of one call
---@alias BatchAnswer {[1]: any, [2]: Refusal?}|false false if it was not run, and should be called alone

---@class BatchPart
---@field answers BatchAnswer[]|string or their MessagePack, which a router passes on unread
---@field places? integer[] of their items, if they are not simply the first ones

---@class Backend how a router reaches the data
---@field bucket_count fun(): integer? nil until it is configured
---@field call fun(name: string, bucket_id: integer, args: table, request: WriteRequest?): any, Refusal?
---@field call_each fun(name: string, items: BatchItem[]): BatchPart
---@field call_shards fun(name: string, args: table): ShardAnswer[]
---@field shard_stats fun(): ShardStats[]
---@field storage_clocks fun(): number[] what time each storage that is alive takes it to be
---@field health fun(): ClusterHealth
---@field migrate fun(): table<string, string[]>?, Refusal? the migrations applied now, by shard

local api = {}

---@param name string
---@param bucket_id any
---@param args any
---@param request any
---@param bucket_count integer
---@return nil
---@return Refusal?
local function check_call(name, bucket_id, args, request, bucket_count)
    if type(bucket_id) ~= 'number' or bucket_id < 1 or bucket_id > bucket_count or type(args) ~= 'table' then
        return refusal('bad_call', '%s takes a bucket id from 1 to %d and a map of arguments', name, bucket_count)
    end
    -- In another bucket, the same login could be registered a second time.
    if args.key ~= nil and digest.crc32(args.key) % bucket_count + 1 ~= bucket_id then
        return refusal('bad_call', 'The key does not belong to bucket %d', bucket_id)
    elseif procedures[name].writes and (type(request) ~= 'table' or request.id == nil or request.sent_at == nil) then
        return refusal('bad_call', '%s takes {id, sent_at} as its third argument', name)
    end
end

---@param backend Backend
---@param batch {name: string, items: BatchItem[]}
---@return BatchPart?
---@return Refusal?
local function call_each(backend, batch)
    local procedure = type(batch) == 'table' and type(batch.items) == 'table' and procedures[batch.name]
    if not procedure or #batch.items > MAX_BATCH then
        return refusal('bad_call', 'call_each takes the name of a procedure, and at most %d items', MAX_BATCH)
    end
    local bucket_count = backend.bucket_count()
    for _, item in ipairs(batch.items) do
        local _, refused = check_call(batch.name, item[1], item[2], item[3], bucket_count)
        if refused ~= nil then
            return nil, refused
        end
    end
    return backend.call_each(batch.name, batch.items)
end

---@param backend Backend
---@param name string
---@return function
local function routed(backend, name)
    return function(bucket_id, args, request)
        local _, refused = check_call(name, bucket_id, args, request, backend.bucket_count())
        if refused ~= nil then
            return nil, refused
        end
        return backend.call(name, bucket_id, args, request)
    end
end

---@param backend Backend
---@return table<string, function>
local function service_api(backend)
    local functions = {
        get_bucket_count = backend.bucket_count,
        get_shard_stats = backend.shard_stats,
        get_health = backend.health,
        get_time = function()
            return { now = store_time.now(), storage_clocks = backend.storage_clocks() }
        end,
        apply_migrations = backend.migrate,
        call_each = function(batch)
            return call_each(backend, batch)
        end,
    }
    for name in pairs(procedures) do
        functions[name] = routed(backend, name)
    end
    for name in pairs(shard_procedures) do
        functions[name] = function(args)
            return backend.call_shards(name, args)
        end
    end
    return functions
end

---@param name string
---@return boolean
function api.has(name)
    return service_api({ bucket_count = true, shard_stats = true, health = true, migrate = true })[name] ~= nil
end

---@param backend Backend
---@param functions table<string, function>
---@return string[] names
local function make_global(backend, functions)
    local names = {}
    for name, implementation in pairs(functions) do
        rawset(_G, name, function(...)
            if backend.bucket_count() == nil then
                return refusal('unavailable', 'The router is starting')
            end
            return implementation(...)
        end)
        table.insert(names, name)
    end
    return names
end

---@param backend Backend
---@return string[] the names for the service
---@return string[] the names for a team's back end
function api.publish(backend)
    local for_back_end = make_global(backend, back_end_api(backend))
    table.insert(for_back_end, 'get_bucket_count')
    table.insert(for_back_end, 'get_time')
    return make_global(backend, service_api(backend)), for_back_end
end

return api
