-- A call of an extension's procedure: who makes it, whether they may, and what travels each way.

local idempotency = require('app.extension.idempotency')
local json = require('json')
local msgpack = require('msgpack')
local placement = require('app.extension.placement')
local refuse = require('app.storage.refusals').refuse
local repository = require('app.extension.repository')
local run = require('app.extension.run')
local sessions = require('app.storage.features.sessions')
local state = require('app.extension.state')
local user_record = require('app.storage.platform.user_record')

-- A write's result is kept for its repeats, in a row, and that may have a mebibyte.
local MAX_RESULT_BYTES = 10 ^ 6

---@class Doubts when the service must judge a session itself, since a step of its sign-in may be due
---@field always? boolean
---@field without_factor? string[]|true if it has passed no second factor: for these roles, or for anyone

---@class ExtensionCall
---@field name string
---@field json? string the arguments, over HTTP
---@field args? table the arguments of a back end
---@field token_hash? string of the session that calls
---@field doubts? Doubts
---@field now? integer
---@field user? string the UUID of the user for whom an admin or a back end calls
---@field idempotency_key? string

local calls = {}

---@param doubts Doubts?
---@param session box.tuple
---@param user box.tuple
---@return boolean
local function is_in_doubt(doubts, session, user)
    if doubts == nil or doubts.always == true then
        return doubts ~= nil
    elseif doubts.without_factor == nil or session.factor_at ~= nil then
        return false
    end
    for _, role in ipairs(doubts.without_factor ~= true and doubts.without_factor or {}) do
        if user_record.has_role(user, role) then
            return true
        end
    end
    return doubts.without_factor == true
end

---@param bucket_id integer
---@param args ExtensionCall
---@return box.tuple?
local function find_user(bucket_id, args)
    if args.token_hash ~= nil then
        local session, user = sessions.find(args.token_hash, args.now)
        if session == nil or user.bucket_id ~= bucket_id or is_in_doubt(args.doubts, session, user) then
            refuse('session_in_doubt', 'The session has ended, or its sign-in may be unfinished')
        end
        return user
    elseif args.user ~= nil then
        return placement.find_user(bucket_id, args.user) or refuse('no_such_user', 'This bucket has no such user')
    end
end

---@param args ExtensionCall
---@return ExtensionProcedure?
local function look_up(args)
    return state.procedures[args.name] or (args.json == nil and repository.PROCEDURES[args.name]) or nil
end

---@param args ExtensionCall
---@return ExtensionProcedure
local function find_procedure(args)
    local procedure = look_up(args)
    if state.folder == nil then
        refuse('no_such_procedure', 'The store has no extension')
    elseif procedure == nil then
        refuse('no_such_procedure', 'The extension has no such procedure')
    elseif args.token_hash ~= nil and procedure.access ~= 'user' then
        refuse('forbidden', "This procedure is not declared with access = 'user'")
    end
    repository.require_ready()
    return procedure
end

---@param args ExtensionCall
---@param result any
---@return string MessagePack
local function encode(args, result)
    local is_encoded, bytes = pcall(msgpack.encode, result)
    if not is_encoded then
        run.fail(args.name, 'its result cannot be sent: ' .. tostring(bytes))
    elseif #bytes > MAX_RESULT_BYTES then
        run.fail(args.name, ('its result has %d bytes, and the limit is %d'):format(#bytes, MAX_RESULT_BYTES))
    end
    return bytes
end

---@param text string
---@return table
local function decode(text)
    local is_decoded, arguments = pcall(json.decode, text)
    return is_decoded and arguments or refuse('bad_arguments', '%s', tostring(arguments))
end

---@param bucket_id integer
---@param args ExtensionCall
---@param may_write boolean
---@return {result: any, writes: boolean}
local function call(bucket_id, args, may_write)
    local user = find_user(bucket_id, args)
    local procedure = find_procedure(args)
    local writes = procedure.writes == true
    if writes and not may_write then
        refuse('is_write', 'The procedure writes')
    end
    local has_key = writes and args.idempotency_key ~= nil
    local bytes = has_key and idempotency.recall(user, args)
    if not bytes then
        local arguments = args.json ~= nil and decode(args.json) or args.args
        bytes = encode(args, run.procedure(args.name, procedure, arguments, bucket_id, user))
        if has_key then
            idempotency.keep(user, args, bytes)
        end
    end
    -- A copy, as the procedure's next call may change its table before this answer has left.
    return { result = (msgpack.decode(bytes)), writes = writes }
end

---@param bucket_id integer
---@param args ExtensionCall
---@return {result: any, writes: boolean}
function calls.read(bucket_id, args)
    return call(bucket_id, args, false)
end

---@param bucket_id integer
---@param args ExtensionCall
---@return {result: any, writes: boolean}
function calls.write(bucket_id, args)
    return call(bucket_id, args, true)
end

--- A caller cannot know which a procedure is, before it has called it once.
---@param args ExtensionCall
---@return string?
function calls.redirect_read(args)
    return not (look_up(args) or {}).writes and 'burrow_read_extension' or nil
end

---@param args ExtensionCall
---@return string?
function calls.find_owner(args)
    if args.token_hash ~= nil then
        return (box.space.sessions:get(args.token_hash) or {}).user_key
    end
    local user = args.user ~= nil and box.space.users.index.uuid:select(args.user, { limit = 1 })[1]
    return user and user.key or nil
end

return calls
