-- Reaches the storages through vshard. Reads go to the leader too: a replica may not know of a sign-out yet.

local call_each = require('app.router.batches')
local cartridge = require('cartridge')
local describe_instances = require('app.router.instances')
local fiber = require('fiber')
local health = require('app.router.health')
local in_parallel = require('app.in_parallel')
local procedures = require('app.procedures')
local refusal = require('app.refusal')
local shard_procedures = require('app.shard_procedures')
local vshard = require('vshard')

-- After this long the service hears of an outage, and may try another router.
local PATIENCE_SECONDS = 2
local RETRY_PAUSE_SECONDS = 0.02
local SHARD_CALL_SECONDS = 1
local MIGRATION_SECONDS = 3600
-- Far below net_msg_max, so that calls stuck on one shard cannot crowd out those for the others.
local MAX_CALLS_PER_SHARD = 2048

---@type table<string, integer>
local calls_by_shard = {}

---@type Backend
local backend = { call_each = call_each, health = health.report, storage_clocks = health.storage_clocks }

---@param uuid string
---@return string
local function shard_name(uuid)
    -- A call may outlast the removal of its shard.
    local replicaset = cartridge.config_get_readonly('topology').replicasets[uuid]
    return replicaset and replicaset.alias or uuid
end

function backend.bucket_count()
    local router = vshard.router.static
    return router and router.total_bucket_count
end

--- net.box has one code for every broken connection, and only its words say that none was ever made.
---@param failure any
---@return boolean
local function was_never_sent(failure)
    return failure.code == box.error.NO_CONNECTION and tostring(failure.message):find('Connection refused') ~= nil
end

--- Tells an outage, which is worth retrying, from an error that the procedure raised.
---@param failure any what vshard reported
---@return Refusal
local function as_refusal(failure)
    if type(failure) == 'table' and failure.type == nil then
        return failure
    end
    -- vshard's own errors come before the procedure runs; after a network error nobody knows.
    return {
        code = 'unavailable',
        message = tostring(failure.message or failure),
        maybe_applied = not (failure.type == 'ShardingError' or was_never_sent(failure)) or nil,
    }
end

---@param bucket_id integer
---@param call table the arguments of the storage's entry point
---@param timeout number
---@return any
---@return Refusal?
local function attempt(bucket_id, call, timeout)
    local shard, unrouted = vshard.router.route(bucket_id)
    if shard == nil then
        return refusal('unavailable', '%s', tostring(unrouted.message))
    end
    local calls = calls_by_shard[shard.uuid] or 0
    if calls >= MAX_CALLS_PER_SHARD then
        return refusal('overloaded', 'Shard %s has %d calls under way', shard_name(shard.uuid), calls)
    end

    calls_by_shard[shard.uuid] = calls + 1
    local ran, result, failure = pcall(vshard.router.callrw, bucket_id, 'burrow_storage.call', call, {
        timeout = timeout,
    })
    calls_by_shard[shard.uuid] = calls_by_shard[shard.uuid] - 1
    if not ran then
        -- vshard raises when its configuration changes under a call.
        return nil, { code = 'unavailable', message = tostring(result), maybe_applied = true }
    elseif result == nil then
        local refused = as_refusal(failure)
        if refused.code == 'unavailable' then
            refused.message = ('Shard %s: %s'):format(shard_name(shard.uuid), refused.message)
        end
        return nil, refused
    end
    return result
end

function backend.call(name, bucket_id, args, request)
    local call = { name, bucket_id, args, request }
    local deadline = fiber.clock() + PATIENCE_SECONDS
    local maybe_applied
    while true do
        local result, refused = attempt(bucket_id, call, deadline - fiber.clock())
        if refused == nil then
            return result
        end
        maybe_applied = procedures[name].writes and (maybe_applied or refused.maybe_applied)
        if refused.code ~= 'unavailable' or fiber.clock() + 2 * RETRY_PAUSE_SECONDS > deadline then
            refused.maybe_applied = maybe_applied
            return nil, refused
        elseif maybe_applied then
            request.is_repeat = true
        end
        fiber.sleep(RETRY_PAUSE_SECONDS)
    end
end

--- Asks every shard's leader at once.
---@param ask fun(shard: table): any, any
---@param only string? the name of the one shard to ask
---@param is_enough (fun(answer: table): boolean)? with such an answer, the others are not waited for
---@return table<string, any> answers by shard name
---@return table<string, Refusal> refusals by shard name
local function ask_leaders(ask, only, is_enough)
    local answers, refusals = {}, {}
    in_parallel(vshard.router.routeall(), function(uuid, shard)
        local name = shard_name(uuid)
        if only ~= nil and name ~= only then
            return
        end
        local _, answer, failure = pcall(ask, shard)
        if type(answer) == 'table' and answer.type == nil then
            answers[name] = answer
            return is_enough ~= nil and is_enough(answer)
        else
            refusals[name] = as_refusal(failure or answer)
        end
    end)
    return answers, refusals
end

function backend.call_shards(name, args)
    local results, refusals = ask_leaders(function(shard)
        return shard:callrw('burrow_storage.call_shard', { name, args }, { timeout = SHARD_CALL_SECONDS })
    end, args.shard, shard_procedures[name].is_enough)
    local answers = {}
    for shard, result in pairs(results) do
        table.insert(answers, { name = shard, result = result })
    end
    for shard, refused in pairs(refusals) do
        table.insert(answers, { name = shard, failure = refused.message })
    end
    return answers
end

function backend.shard_stats()
    local answers, refusals = ask_leaders(function(shard)
        return shard:callrw('burrow_storage.stats', {}, { timeout = SHARD_CALL_SECONDS })
    end)
    for name, refused in pairs(refusals) do
        answers[name] = { failure = refused.message }
    end
    local shards = {}
    for name, stats in pairs(answers) do
        stats.name, stats.instances = name, describe_instances(name, stats)
        table.insert(shards, stats)
    end
    return shards
end

function backend.migrate()
    local answers, refusals = ask_leaders(function(shard)
        -- The long call would spend its whole time waiting for a leader that is down.
        local is_up, failure = shard:callrw('burrow_storage.own_stats', {}, { timeout = PATIENCE_SECONDS })
        if is_up == nil then
            return nil, failure
        end
        return shard:callrw('burrow_storage.migrate', {}, { timeout = MIGRATION_SECONDS })
    end)
    local name, refused = next(refusals)
    if refused ~= nil then
        return refusal('failed', 'Shard %s is not migrated: %s', name, refused.message)
    end
    return answers
end

return backend
