-- The functions that a team's back end calls, as a database user that reaches nothing else.

local clock = require('clock')
local hash_of_key = require('app.storage.platform.hash_of_key')
local msgpack = require('msgpack')
local refusals = require('app.storage.refusals')
local row_search = require('app.router.row_search')
local state = require('app.extension.state')
local uuid = require('uuid')

local refuse = refusals.refuse
local MAX_ARGUMENT_BYTES = 512 * 1024
local MAX_ID_BYTES = 128
local MAX_AHEAD_MS = 60 * 1000
local MAX_PAGE_SIZE = 1000

---@param value any
---@param least integer
---@param most integer
---@return boolean
local function is_whole_number(value, least, most)
    return type(value) == 'number' and value % 1 == 0 and value >= least and value <= most
end

---@param backend Backend
---@param bucket_id any
local function check_bucket(backend, bucket_id)
    if not is_whole_number(bucket_id, 1, backend.bucket_count()) then
        refuse('bad_call', 'The bucket id must be from 1 to %d', backend.bucket_count())
    end
end

--- Without an id of the caller's, a router's own repeats are still safe.
---@param given table
---@param scope string a call of another procedure, or for another user, is no repeat
---@return WriteRequest
local function request_of(given, scope)
    local now = math.floor(clock.time() * 1000)
    if given.id == nil and given.sent_at == nil then
        return { id = uuid.str(), sent_at = now }
    end
    local has_id = type(given.id) == 'string' and #given.id <= MAX_ID_BYTES
    if not has_id or not is_whole_number(given.sent_at, 0, now + MAX_AHEAD_MS) then
        refuse('bad_call', 'A request has an id of at most %d bytes, and sent_at in milliseconds', MAX_ID_BYTES)
    end
    local deadline = type(given.deadline) == 'number' and given.deadline or nil
    local id = scope .. ' ' .. given.id
    return { id = id, sent_at = given.sent_at, deadline = deadline, is_repeat = given.is_repeat == true }
end

---@param backend Backend
---@param bucket_id any
---@param given {name: any, args: any, user: any}
---@param request table?
---@return {result: any, writes: boolean}
local function call(backend, bucket_id, given, request)
    check_bucket(backend, bucket_id)
    local args = given.args == nil and {} or given.args
    local has_bad_user = given.user ~= nil and type(given.user) ~= 'string'
    if type(given.name) ~= 'string' or type(args) ~= 'table' or has_bad_user then
        refuse('bad_call', "A procedure takes a map of arguments, and a user is named by the UUID's text")
    elseif #msgpack.encode(args) > MAX_ARGUMENT_BYTES then
        refuse('bad_call', 'The arguments may have %d bytes', MAX_ARGUMENT_BYTES)
    end
    local own = { name = given.name, args = args, user = given.user ~= nil and given.user:lower() or nil }
    local scope = ('%s %s'):format(own.name, own.user or bucket_id)
    local answer, refused = backend.call('burrow_write_extension', bucket_id, own, request_of(request or {}, scope))
    return refused ~= nil and refusals.raise(refused) or answer
end

---@param backend Backend
---@param user any a UUID
---@return integer
local function find_bucket(backend, user)
    if type(user) ~= 'string' then
        refuse('bad_call', "burrow_find_bucket takes the text of a user's UUID")
    end
    local args = { uuid = user:lower() }
    -- A shard that does not hold the user may be down.
    for _, answer in ipairs(backend.call_shards('locate_uuid', args)) do
        if answer.result ~= nil and answer.result.users[1] ~= nil then
            return hash_of_key(answer.result.users[1].key) % backend.bucket_count() + 1
        end
    end
    for _, result in ipairs(row_search.ask_every_shard(backend, 'locate_uuid', args)) do
        if result.users[1] ~= nil then
            return hash_of_key(result.users[1].key) % backend.bucket_count() + 1
        end
    end
    refuse('no_such_user', 'No user has this UUID')
end

---@param backend Backend
---@param space any
---@return table
local function describe_space(backend, space)
    local answers = backend.call_shards('burrow_describe_rows', { space = space })
    for _, answer in ipairs(answers) do
        if answer.result ~= nil and answer.result.refusal == nil then
            return answer.result
        end
    end
    return row_search.results_of(answers)
end

---@param backend Backend
---@param query any
---@return table
local function find_page(backend, query)
    if type(query.key) ~= 'table' then
        refuse('bad_call', 'A key is a list')
    elseif not is_whole_number(query.limit, 1, MAX_PAGE_SIZE) then
        refuse('bad_call', 'The limit of a page must be a number from 1 to %d, and not text', MAX_PAGE_SIZE)
    elseif query.bucket_id ~= nil then
        check_bucket(backend, query.bucket_id)
    end
    query.shard = nil
    return row_search.page(backend, query)
end

---@param run function
---@param backend Backend
---@return function that returns a refusal in place of raising it
local function returning_refusals(run, backend)
    return function(...)
        local ran, result = pcall(run, backend, ...)
        if ran then
            return result
        end
        return nil, refusals.within(result) or error(result, 0)
    end
end

---@param backend Backend
---@return table<string, function>
return function(backend)
    local functions = {
        burrow_call = returning_refusals(call, backend),
        burrow_find_bucket = returning_refusals(find_bucket, backend),
        burrow_describe_space = returning_refusals(describe_space, backend),
        burrow_find_page = returning_refusals(find_page, backend),
    }
    for name in pairs(state.procedures) do
        functions[name] = function(bucket_id, args, request)
            request = type(request) == 'table' and request or {}
            local given = { name = name, args = args, user = request.user }
            local answer, refused = functions.burrow_call(bucket_id, given, request)
            if refused == nil then
                return answer.result
            end
            local code, count = refused.code:gsub('^extension:', '')
            refused.code, refused.is_from_procedure = code, count > 0 or nil
            return nil, refused
        end
    end
    return functions
end
