-- Runs one procedure of the extension, and turns each way in which it can end into a result or a refusal.

local ffi = require('ffi')
local fiber = require('fiber')
local json = require('json')
local limits = require('app.extension.limits')
local log = require('log')
local modules = require('app.extension.modules')
local refusals = require('app.storage.refusals')
local row_guard = require('app.extension.row_guard')
local time_limit = require('app.extension.time_limit')

local MAX_MESSAGE_BYTES = 1000
local REFUSED = setmetatable({}, { __tostring = function() return 'call.refuse has ended the procedure' end })

---@class Call
---@field bucket_id integer
---@field user? {uuid: string, login: string, roles: string[], metadata: table}
---@field refuse fun(code: string, message: string?)

local run = {}

--- A mistake in the extension. Only the log and a back end get its words.
---@param name string of the procedure
---@param cause string
function run.fail(name, cause)
    local message = ('The procedure %s failed: %s'):format(name, cause:sub(1, MAX_MESSAGE_BYTES))
    -- It may quote a user's text, which must not pass for further lines of the log.
    log.error('%s', (message:gsub('%c', ' ')))
    refusals.refuse('procedure_failed', '%s', message)
end

--- What is the store's trouble, and no mistake, stays as it is.
---@param failure any
---@return any
local function on_error(failure)
    local code = ffi.istype('struct error', failure) and failure.code
    local is_of_store = code == box.error.MEMORY_ISSUE or code == box.error.READONLY
    if is_of_store or rawequal(failure, REFUSED) or refusals.within(failure) ~= nil then
        return failure
    end
    return modules.with_place(failure)
end

--- Lua's `nil, error` must not pass for a success.
---@param procedure ExtensionProcedure
---@param args table
---@param call Call
---@return boolean
---@return any
local function attempt(procedure, args, call)
    -- It stands still until the next round of the event loop.
    local round = fiber.clock()
    local ran, result, failure = time_limit.run(procedure.run, on_error, args, call)
    if fiber.clock() ~= round then
        return false, 'it has waited, as for a sleep, a file or the network, and a transaction cannot'
    elseif ran and result == nil and failure ~= nil then
        return false, 'it returned nil and ' .. modules.with_place(failure)
    end
    return ran, result
end

local has_written = false

---@param statements function
local function note_writes(statements)
    for _ in statements() do
        has_written = true
    end
end

--- In a transaction that is rolled back, so that a write to any space does no harm.
---@param procedure ExtensionProcedure
---@param args table
---@param call Call
---@return boolean
---@return any
local function read(procedure, args, call)
    box.begin()
    box.on_rollback(note_writes)
    local ran, result = attempt(procedure, args, call)
    has_written = false
    box.rollback()
    if has_written then
        return false, 'it writes, and is not declared with writes = true'
    end
    return ran, result
end

---@param user box.tuple
---@return table
local function describe(user)
    local metadata = user.metadata
    return {
        uuid = user.uuid,
        login = user.login,
        roles = user.roles or {},
        metadata = metadata and json.decode(metadata) or setmetatable({}, json.map_mt),
    }
end

--- A write runs in its caller's transaction.
---@param name string
---@param procedure ExtensionProcedure
---@param args table
---@param bucket_id integer
---@param user box.tuple?
---@return any
function run.procedure(name, procedure, args, bucket_id, user)
    local call, refusal = { bucket_id = bucket_id, user = user and describe(user) }, nil
    function call.refuse(code, message)
        if type(code) ~= 'string' or not code:match('^[%w_.-]+$') or #code > 64 then
            error("call.refuse takes a code such as 'no_such_pet', and a message", 2)
        end
        -- Its own codes must never pass for the store's.
        refusal = { code = 'extension:' .. code, message = tostring(message or code):sub(1, MAX_MESSAGE_BYTES) }
        error(REFUSED)
    end

    local ran, result, writes
    if procedure.writes then
        writes = { bucket_id = bucket_id, uuid = user and user.uuid, bytes = 0, growing_users = {} }
        row_guard.track(writes)
        ran, result = attempt(procedure, args, call)
        row_guard.track(nil)
    else
        ran, result = read(procedure, args, call)
    end

    -- Even if the procedure has caught it.
    if refusal ~= nil then
        refusals.raise(refusal)
    elseif not ran and type(result) ~= 'string' then
        error(result, 0)
    elseif not ran then
        run.fail(name, modules.at_least_at(procedure.run, result))
    elseif writes ~= nil then
        limits.check(writes)
    end
    return result
end

return run
