-- Work that must follow a write. It is queued in the same transaction, and any copy of the service carries it out.

local is_in_future = require('app.storage.platform.is_in_future')
local refusal = require('app.refusal')

-- No task is put off for longer.
local MAX_PAUSE_MS = 5 * 60 * 1000

local tasks = {}

---@param task {id: string, bucket_id: integer, user_key: string, kind: string, details: table, due_at: integer}
--- with optional attempts
function tasks.add(task)
    task.attempts = task.attempts or 0
    box.space.tasks:replace(assert(box.space.tasks:frommap(task)))
end

---@param task box.tuple
---@param now integer
---@return boolean
local function is_stranded(task, now)
    return is_in_future(task.due_at - MAX_PAUSE_MS, now)
end

--- Runs on each shard. It may name tasks of a bucket that has moved, which leasing sorts out.
---@param args {now: integer, limit: integer}
---@return {id: string, bucket_id: integer, kind: string}[] up to the limit of each kind, the longest overdue first
function tasks.list_due(args)
    local index, due = box.space.tasks.index.kind, {}
    local first = index:min()
    while first ~= nil do
        local iterator = is_stranded(index:max(first.kind), args.now) and 'REQ' or 'EQ'
        for _, task in ipairs(index:select(first.kind, { iterator = iterator, limit = args.limit })) do
            if task.due_at <= args.now or is_stranded(task, args.now) then
                table.insert(due, { id = task.id, bucket_id = task.bucket_id, kind = task.kind })
            end
        end
        first = index:select(first.kind, { iterator = 'GT', limit = 1 })[1]
    end
    return due
end

---@param args {id: string, due_at: integer} `due_at` tells that the lease is still the caller's
---@return table?
---@return Refusal?
function tasks.get_leased(_, args)
    local task = box.space.tasks:get(args.id)
    if task == nil or task.due_at ~= args.due_at then
        return refusal('not_found', 'The task is done or under way')
    end
    return task:tomap({ names_only = true })
end

--- Hides a task from the other copies until `due_at`, when it is theirs again if this one has died.
---@param args {id: string, now: integer, due_at: integer}
---@return table?
---@return Refusal?
function tasks.lease(_, args)
    local task = box.space.tasks:get(args.id)
    if task == nil or task.due_at > args.now and not is_stranded(task, args.now) then
        return refusal('not_found', 'The task is done or under way')
    end
    box.space.tasks:update(args.id, { { '=', 'due_at', args.due_at }, { '+', 'attempts', 1 } })
    return tasks.get_leased(_, args)
end

---@param args {id: string, attempts: integer, due_at: integer} `attempts` tells that the lease is still the caller's
---@return boolean
function tasks.postpone(_, args)
    local task = box.space.tasks:get(args.id)
    if task ~= nil and task.attempts == args.attempts then
        box.space.tasks:update(args.id, { { '=', 'due_at', args.due_at } })
    end
    return true
end

---@param args {id: string}
---@return boolean
function tasks.finish(_, args)
    box.space.tasks:delete(args.id)
    return true
end

---@param args {id: string}
---@return string?
function tasks.find_owner(args)
    local row = box.space.tasks:get(args.id)
    return row and row.user_key
end

return tasks
