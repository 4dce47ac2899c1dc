-- Work that must follow a write. It is queued in the same transaction, and any copy of the service carries it out.
-- Each lane of each kind is a queue of its own, so a bulk load holds up nothing but itself.

local is_in_future = require('app.storage.platform.is_in_future')
local refuse = require('app.storage.refusals').refuse

-- No task is put off for longer.
local MAX_PAUSE_MS = 5 * 60 * 1000
-- A task is deleted and backed up with its owner, but for these. A release must outlive its owner, and the other
-- is queued again from the owner's dates.
local STANDS_ALONE = { release_claim = true, account_dates = true }

local tasks = {}

---@class NewTask
---@field id string
---@field bucket_id integer
---@field owner string the key of an owner of any kind
---@field kind string
---@field details table
---@field due_at integer
---@field lane? 'urgent'|'bulk' somebody is waiting for it; it may be one of thousands
---@field attempts? integer

---@param task NewTask
function tasks.add(task)
    box.space.tasks:replace({
        task.id, task.bucket_id, task.owner, task.kind, task.details, task.due_at, task.attempts or 0, task.lane,
    })
end

---@param key string
---@return box.tuple[]
function tasks.of_owner(key)
    return box.space.tasks.index.user:pairs(key):filter(function(task)
        return not STANDS_ALONE[task.kind]
    end):totable()
end

---@param task box.tuple
---@param now integer
---@return boolean
local function is_stranded(task, now)
    return is_in_future(task.due_at - MAX_PAUSE_MS, now)
end

---@param task box.tuple
---@param now integer
---@return boolean
local function is_due(task, now)
    return task.due_at <= now or is_stranded(task, now)
end

--- Runs on each shard. It may name tasks of a bucket that has moved, which leasing sorts out.
---@param args {now: integer, limit: integer}
---@return {id: string, bucket_id: integer, kind: string, lane?: string}[] up to the limit of each queue, the longest
--- overdue first
function tasks.list_due(args)
    local index, due = box.space.tasks.index.lane, {}
    local first = index:min()
    while first ~= nil do
        local queue = { first.kind, first.lane or box.NULL }
        local iterator = is_stranded(index:max(queue), args.now) and 'REQ' or 'EQ'
        for _, task in ipairs(index:select(queue, { iterator = iterator, limit = args.limit })) do
            if is_due(task, args.now) then
                table.insert(due, { id = task.id, bucket_id = task.bucket_id, kind = task.kind, lane = task.lane })
            end
        end
        first = index:select(queue, { iterator = 'GT', limit = 1 })[1]
    end
    return due
end

---@param args {id: string, due_at: integer} `due_at` tells that the lease is still the caller's
---@return table
function tasks.get_leased(_, args)
    local task = box.space.tasks:get(args.id)
    if task == nil or task.due_at ~= args.due_at then
        refuse('not_found', 'The task is done or under way')
    end
    return task:tomap({ names_only = true })
end

--- Hides a task from the other copies until `due_at`, when it is theirs again if this one has died.
---@param args {id: string, now: integer, due_at: integer}
---@return table
function tasks.lease(_, args)
    local task = box.space.tasks:get(args.id)
    if task == nil or not is_due(task, args.now) then
        refuse('not_found', 'The task is done or under way')
    end
    box.space.tasks:update(args.id, { { '=', 'due_at', args.due_at }, { '+', 'attempts', 1 } })
    return tasks.get_leased(_, args)
end

---@param args {id: string, attempts: integer, due_at: integer, failure?: string} `attempts` tells that the lease is
--- still the caller's
function tasks.postpone(_, args)
    local task = box.space.tasks:get(args.id)
    if task ~= nil and task.attempts == args.attempts then
        local details = task.details
        details.last_failure = args.failure or details.last_failure
        box.space.tasks:update(args.id, { { '=', 'due_at', args.due_at }, { '=', 'details', details } })
    end
end

---@param args {id: string}
function tasks.finish(_, args)
    box.space.tasks:delete(args.id)
end

return tasks
