-- Refuses a procedure's write to a row that is not its call's. Embedded, all rows lie together, so such a mistake
-- would not show until production.

local fiber = require('fiber')
local mistake = require('app.extension.mistake')
local placement = require('app.extension.placement')

---@class Writes what a call has written so far
---@field bucket_id integer
---@field uuid? string of the call's user
---@field bytes integer by which the rows have grown
---@field growing_users table<string, true>

local row_guard = {}

---@type table<integer, Writes> by fiber. Burrow's own writes, and the replication's, have none
local under_way = {}
---@type table<string, function> by space
local triggers = {}

---@param name string
---@param declared Space
---@param row box.tuple
---@param writes Writes
local function check_new(name, declared, row, writes)
    if row.bucket_id ~= writes.bucket_id then
        mistake('a row of %s must have call.bucket_id as its bucket_id', name)
    elseif declared.owner == 'nobody' then
        if not placement.is_right(declared, row) then
            local message = "a row of %s lies in the bucket of its %s, which is not this call's. A back end writes it"
            mistake(message, name, declared.key)
        end
    elseif writes.uuid ~= nil and row.user ~= writes.uuid then
        mistake('a row of %s must have call.user.uuid as its user', name)
    elseif writes.uuid == nil and not placement.is_right(declared, row) then
        mistake("the user of a row of %s must be the UUID of a user in this call's bucket", name)
    end
end

---@param name string
---@param declared Space
---@param field_count integer
---@return fun(old: box.tuple?, new: box.tuple?)
local function trigger_for(name, declared, field_count)
    local is_of_user = declared.owner == 'user'
    return function(old, new)
        local writes = under_way[fiber.id()]
        if writes == nil then
            return
        end
        local growth = (new and new:bsize() or 0) - (old and old:bsize() or 0)
        writes.bytes = writes.bytes + growth
        if declared.owner == 'shard' then
            return
        end
        local is_of_another = old ~= nil and is_of_user and old.user ~= (writes.uuid or (new or old).user)
        if is_of_another or (old ~= nil and old.bucket_id ~= writes.bucket_id) then
            mistake("the row of %s with this primary key is another user's or another bucket's", name)
        elseif new ~= nil and #new > field_count then
            mistake('a row of %s has more fields than its format names, and a backup would lose them', name)
        elseif new ~= nil then
            check_new(name, declared, new, writes)
        end
        if is_of_user and growth > 0 then
            writes.growing_users[new.user] = true
        end
    end
end

local function refuse_change_of_space()
    if under_way[fiber.id()] ~= nil then
        mistake("only a migration may truncate, change or drop a space, which has other users' rows too")
    end
end

--- A trigger lasts as long as the process and the space, and is not replicated.
---@param space box.space
---@param trigger function
local function put_trigger(space, trigger)
    local former
    for _, each in ipairs(space:on_replace()) do
        former = each == triggers[space.name] and each or former
    end
    triggers[space.name] = trigger
    space:on_replace(trigger, former)
end

---@param spaces table<string, Space>
function row_guard.watch(spaces)
    for name, declared in pairs(spaces) do
        put_trigger(box.space[name], trigger_for(name, declared, #box.space[name]:format()))
    end
    for _, name in ipairs({ '_truncate', '_space', '_index' }) do
        put_trigger(box.space[name], refuse_change_of_space)
    end
end

--- From now on, this fiber's writes are this call's.
---@param writes Writes? none, at the end of the call
function row_guard.track(writes)
    under_way[fiber.id()] = writes
end

return row_guard
