-- Runs procedures on this instance's own data, and holds each answer until all that it rests on is safe.

local pending = require('app.storage.machinery.pending')
local procedures = require('app.procedures')
local refusal = require('app.refusal')
local refusals = require('app.storage.refusals')
local restore_gate = require('app.storage.machinery.restore_gate')
local shard_procedures = require('app.shard_procedures')
local transaction = require('app.storage.machinery.transaction')
local turns = require('app.storage.machinery.turns')

local NOT_FOUND = { code = 'not_found', message = 'There is no such record' }

local dispatch = {}

--- Finding nothing raises nothing, as errors in the busiest reads would keep LuaJIT from compiling them.
---@param procedure Procedure
---@param bucket_id integer
---@param args table
---@return any
---@return Refusal?
local function read(procedure, bucket_id, args)
    local ran, result = pcall(procedure.run, bucket_id, args)
    if not ran then
        return nil, refusals.within(result) or error(result, 0)
    elseif result == nil then
        return nil, NOT_FOUND
    end
    return result
end

---@param procedure Procedure
---@param args table
---@return string?
local function owner_of(procedure, args)
    if procedure.find_owner ~= nil then
        return procedure.find_owner(args)
    end
    return args.key
end

---@param confirm Confirm
---@param name string
---@param bucket_id integer
---@param args table
---@param request WriteRequest?
---@return any
---@return Refusal?
function dispatch.call(confirm, name, bucket_id, args, request)
    local procedure = procedures[name]
    if procedure.redirect ~= nil then
        procedure = procedures[procedure.redirect(args) or name]
    end
    if procedure.takes_turns and not turns.wait() then
        return refusal('unavailable', 'Too many long calls are waiting for their turn')
    elseif restore_gate.holds_back(name) then
        return restore_gate.refuse()
    end
    local result, refused, basis, own
    if procedure.writes then
        local owner = owner_of(procedure, args)
        basis = pending.of_owner(bucket_id, owner)
        result, refused, own = transaction.in_bucket(procedure, bucket_id, args, request, owner)
        if own ~= nil and own.is_undone then
            return nil, refused
        end
        basis[#basis + 1] = own
    else
        result, refused = read(procedure, bucket_id, args)
        if not pending.has_any(bucket_id) then
            return result, refused
        end
        basis = pending.of_owner(bucket_id, owner_of(procedure, args))
    end

    local doubt = pending.settle(basis, confirm)
    if doubt ~= nil then
        return nil, { code = 'unavailable', message = doubt, maybe_applied = own ~= nil or nil }
    end
    return result, refused
end

---@param basis PendingWrite[]
---@param confirm Confirm
---@param result table
---@return table?
---@return Refusal?
local function when_safe(basis, confirm, result)
    local doubt = pending.settle(basis, confirm)
    if doubt ~= nil then
        return refusal('unavailable', doubt)
    end
    return result
end

---@param confirm Confirm
---@param name string
---@param args table
---@return table?
---@return Refusal?
function dispatch.call_shard(confirm, name, args)
    local procedure = shard_procedures[name]
    if restore_gate.holds_back(name) then
        return restore_gate.refuse()
    elseif not procedure.writes then
        local result = procedure.run(args)
        return when_safe(pending.all(), confirm, result)
    end
    -- Before the commit yields, since a write that it rests on may be undone meanwhile.
    local basis = pending.all()
    local result, refused, own = transaction.on_shard(procedure.run, args)
    if refused ~= nil then
        return nil, refused
    end
    basis[#basis + 1] = own
    return when_safe(basis, confirm, result)
end

--- A read that would have to wait for a write or for its turn is left out, or all the others would wait with it.
---@param procedure Procedure
---@param items BatchItem[]
---@return BatchAnswer[]
local function read_each(procedure, items)
    local answers = {}
    for position = 1, #items do
        local bucket_id, args = items[position][1], items[position][2]
        local is_pending = pending.has_any(bucket_id) and #pending.of_owner(bucket_id, owner_of(procedure, args)) > 0
        if is_pending or (procedure.takes_turns and not turns.is_open()) then
            answers[position] = false
        else
            local result, refused = read(procedure, bucket_id, args)
            answers[position] = { result == nil and box.NULL or result, refused }
        end
    end
    return answers
end

---@param items BatchItem[]
---@param answer BatchAnswer
---@return BatchAnswer[]
local function same_for_all(items, answer)
    local answers = {}
    for position in ipairs(items) do
        answers[position] = answer
    end
    return answers
end

--- Runs one procedure for many keys. Writes share a transaction, in which each counts or is refused by itself.
---@param confirm Confirm
---@param name string
---@param items BatchItem[]
---@return BatchAnswer[]
function dispatch.call_each(confirm, name, items)
    local procedure = procedures[name]
    if restore_gate.holds_back(name) then
        return same_for_all(items, false)
    elseif not procedure.writes then
        local ran, answers = pcall(read_each, procedure, items)
        return ran and answers or same_for_all(items, false)
    end
    local answers, basis = transaction.in_buckets(procedure, items, owner_of)
    if answers == nil then
        return same_for_all(items, false)
    end
    local doubt = pending.settle(basis, confirm)
    local unknown = doubt and { box.NULL, { code = 'unavailable', message = doubt, maybe_applied = true } }
    return unknown and same_for_all(items, unknown) or answers
end

return dispatch
