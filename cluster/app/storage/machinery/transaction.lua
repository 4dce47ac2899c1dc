-- Runs a write atomically, and at most once: it leaves a receipt in its bucket, which a repeat finds.

local capacity = require('app.storage.machinery.capacity')
local clock = require('clock')
local disk = require('app.disk')
local forms = require('app.storage.platform.forms')
local journal = require('app.storage.history.journal')
local outbox = require('app.storage.webhooks.outbox')
local owner_keys = require('app.storage.platform.owner_keys')
local pending = require('app.storage.machinery.pending')
local refusals = require('app.storage.refusals')
local replies = require('app.storage.machinery.replies')
local staff = require('app.storage.platform.staff')
local store_time = require('app.store_time')

-- A write that is older than its receipt could be is refused, so none can outlive the proof that it ran.
local RECEIPT_LIFETIME_MS = 60 * 1000
-- No bucket has it, so only the calls on a whole shard wait for such a write.
local NO_BUCKET = 0
local NO_KEY = ''

local transaction = {}

---@class WriteRequest
---@field id string unique to the write, and the same on every attempt
---@field sent_at integer the time of the first attempt
---@field deadline? integer by `store_time`; from then on the write is recognised, but not begun
---@field is_repeat? boolean an earlier attempt may still be on its way
---@field form? UsedForm of the page that the write comes of
---@field by? Author
---@field event? Note for the history, of what only the service knows

---@return Refusal
local function store_full()
    local message = ('The store is out of memory: its %d MB are used up'):format(box.cfg.memtx_memory / 2 ^ 20)
    return { code = 'store_full', message = message }
end

---@param procedure Procedure
---@param args table
---@return boolean
local function has_room_for(procedure, args)
    local rule = procedure.runs_when_full
    if rule == true or not capacity.is_full() then
        return true
    end
    return rule ~= nil and rule(args)
end

---@param procedure Procedure
---@param bucket_id integer
---@param args table
---@param request WriteRequest
---@param owner string?
---@return any
local function answer_again(procedure, bucket_id, args, request, owner)
    if procedure.keeps_reply then
        return replies.recall(owner or NO_KEY, request)
    elseif procedure.is_idempotent then
        return replies.recall(args.key or NO_KEY, request).result
    elseif procedure.replay ~= nil then
        return procedure.replay(bucket_id, args)
    end
    return true
end

--- It compares the owner before and after, so that no procedure can forget a right, its history or a webhook.
---@param procedure Procedure
---@param bucket_id integer
---@param args table
---@param request WriteRequest
---@param owner string?
---@return any
local function run_and_record(procedure, bucket_id, args, request, owner)
    local before = owner and owner_keys.record_of(owner)
    journal.open()
    local result = procedure.run(bucket_id, args)

    local is_user = owner ~= nil and owner_keys.kind_of(owner) == 'user'
    local user_before, user = is_user and before or nil, is_user and box.space.users:get(owner) or nil
    if request.by ~= nil and request.by.is_limited and (staff.includes(user_before) or staff.includes(user)) then
        refusals.refuse('staff_only', 'Only an admin may change staff')
    end
    if not procedure.is_quiet then
        journal.close(bucket_id, request, user_before, user)
    end
    local sends_events = not procedure.is_quiet or args.sends_events == true
    if sends_events and owner ~= nil and outbox.is_wanted() then
        outbox.follow(owner, before, procedure.is_quiet)
    end
    if result == nil then
        return true
    end
    return result
end

---@param procedure Procedure
---@param bucket_id integer
---@param args table
---@param request WriteRequest
---@param owner string?
---@param has_room boolean? if that was just checked
---@return any
local function apply_once(procedure, bucket_id, args, request, owner, has_room)
    local expires_at = request.sent_at + RECEIPT_LIFETIME_MS
    if expires_at <= clock.time() * 1000 then
        refusals.refuse('request_expired', "The write is over a minute old by the store's clock; check both clocks")
    end
    if box.space.receipts:get({ expires_at, request.id }) ~= nil then
        return answer_again(procedure, bucket_id, args, request, owner)
    elseif request.deadline ~= nil and store_time.now() >= request.deadline then
        -- Without a receipt to go by, an earlier attempt cannot be ruled out.
        local message = 'The write reached the store after its deadline'
        refusals.raise({ code = 'deadline_passed', message = message, maybe_applied = procedure.is_idempotent })
    elseif not (has_room or has_room_for(procedure, args)) then
        refusals.raise(store_full())
    end
    local form = request.form
    local used = form ~= nil and forms.find(form).result
    if used then
        refusals.refuse('form_used', '%s', used)
    end

    -- Even a harmless repeat shuts the earlier attempts out: one that lands after later writes would undo them.
    local leaves_receipt = not procedure.is_idempotent or request.is_repeat == true
    if leaves_receipt then
        box.space.receipts:insert({ expires_at, request.id, bucket_id })
    end
    local result = run_and_record(procedure, bucket_id, args, request, owner)
    if form ~= nil and not (procedure.has_failed and procedure.has_failed(result)) then
        forms.use_up(bucket_id, form)
    end
    if procedure.keeps_reply then
        replies.keep(bucket_id, owner or NO_KEY, request, expires_at, result)
    elseif procedure.is_idempotent and leaves_receipt then
        replies.keep(bucket_id, args.key or NO_KEY, request, expires_at, { result = result })
    end
    return result
end

---@param failure any what a procedure or Tarantool raised
---@return Refusal
local function explain(failure)
    local code = type(failure) == 'cdata' and failure.code
    if refusals.within(failure) ~= nil then
        return refusals.within(failure)
    -- Some allocations fail with a plain string, so this one goes by its words.
    elseif tostring(failure):find('Failed to allocate', 1, true) then
        return store_full()
    elseif disk.is_failure(failure) then
        return { code = 'store_full', message = 'The store cannot write its log: its disk is full or failing' }
    elseif code == box.error.READONLY then
        return { code = 'unavailable', message = 'This storage is not the leader' }
    end
    error(failure, 0)
end

--- Not `box.atomic`, which in Tarantool 3.2 to 3.4 turns a raised refusal into text.
---@param bucket_id integer
---@param owner string?
---@param work function
---@return any
---@return Refusal?
---@return PendingWrite? unless it ended before the commit
local function atomically(bucket_id, owner, work, ...)
    box.begin()
    local ran, result = pcall(work, ...)
    if not ran then
        box.rollback()
        return nil, explain(result)
    end
    local write = pending.add(bucket_id, owner)
    local committed, failure = disk.watch(box.commit)
    pending.conclude({ write }, committed)
    if not committed then
        return nil, explain(failure), write
    end
    return result, nil, write
end

---@param procedure Procedure
---@param bucket_id integer
---@param args table
---@param request WriteRequest
---@param owner string?
---@return any, Refusal?, PendingWrite?
function transaction.in_bucket(procedure, bucket_id, args, request, owner)
    return atomically(bucket_id, owner, apply_once, procedure, bucket_id, args, request, owner)
end

---@param procedure Procedure
---@param items BatchItem[]
---@param owner_of fun(procedure: Procedure, args: table): string?
---@return BatchAnswer[]? none if nothing was written, for a reason that each call alone will tell
---@return PendingWrite[]? all that the answers rest on
function transaction.in_buckets(procedure, items, owner_of)
    local answers, basis, owners, has_room = {}, {}, {}, not capacity.is_full()
    box.begin()
    for position, item in ipairs(items) do
        local bucket_id, owner, savepoint = item[1], owner_of(procedure, item[2]), box.savepoint()
        for _, write in ipairs(pending.of_owner(bucket_id, owner)) do
            basis[#basis + 1] = write
        end
        local ran, result = pcall(apply_once, procedure, bucket_id, item[2], item[3], owner, has_room)
        if ran then
            answers[position] = { result }
        elseif refusals.within(result) ~= nil then
            box.rollback_to_savepoint(savepoint)
            answers[position] = { box.NULL, refusals.within(result) }
        else
            box.rollback()
            return nil
        end
        owners[position] = owner
    end
    local writes = {}
    for position, item in ipairs(items) do
        writes[position] = pending.add(item[1], owners[position])
        basis[#basis + 1] = writes[position]
    end
    local committed = disk.watch(box.commit)
    pending.conclude(writes, committed)
    return committed and answers or nil, basis
end

---@param run fun(args: table): table
---@param args table
---@return table?, Refusal?, PendingWrite?
function transaction.on_shard(run, args)
    return atomically(NO_BUCKET, nil, run, args)
end

return transaction
