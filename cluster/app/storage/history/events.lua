-- The rows of history. They lie in their user's bucket and name the UUID, so they outlive a rename. They are in the
-- order of their ids, which start with the time.

local capacity = require('app.storage.machinery.capacity')
local classes = require('app.storage.history.classes')
local digest = require('digest')
local is_own_bucket = require('app.storage.platform.is_own_bucket')
local settings = require('app.storage.platform.settings')
local store_time = require('app.store_time')

-- Its tuple's header, and four index entries.
local OVERHEAD_BYTES = 110
-- In a full store, a class that has this much of its share no longer grows.
local SHARE_WHEN_FULL = 0.1
local MAX_EVICTED_BY_A_WRITE = 4
local SWEEP_SIZE = 200
local MAX_SEQUENCE = 0xFFFF
-- These details are Burrow's own words. All others go with their user.
local IMPERSONAL = {
    change = true, way = true, secondStep = true, console = true, failure = true, provider = true, byLink = true,
    method = true, route = true, clientId = true, procedure = true, ['until'] = true, template = true, outcome = true,
}

local events = {}

-- Tells this process's ids from those of other shards.
local ORIGIN = digest.urandom(3):hex()
local last_time, sequence = 0, 0

---@param time number
---@return string that precedes the ids from this time on, and follows all others
function events.id_at(time)
    return ('%012x'):format(math.max(time, 0))
end

---@return string
local function new_id()
    local time = math.floor(store_time.now())
    sequence = time == last_time and math.min(sequence + 1, MAX_SEQUENCE) or 0
    last_time = time
    return ('%s%04x%s'):format(events.id_at(time), sequence, ORIGIN)
end

---@param space box.space
---@param class HistoryClass
---@return number over 1 if it has more than its share
local function fill_of(space, class)
    return (tonumber(space:bsize()) + space:len() * OVERHEAD_BYTES) / (box.cfg.memtx_memory * class.share)
end

---@param space box.space
---@param row box.tuple
local function delete(space, row)
    space:delete({ row[1], row[2] })
end

---@param space box.space
---@param class HistoryClass
---@param user string?
local function make_room(space, class, user)
    local options = { iterator = 'REQ', offset = class.per_user - 1, limit = 1 }
    local surplus = user ~= nil and space.index.user:select(user, options)[1]
    if surplus then
        delete(space, surplus)
    elseif fill_of(space, class) > SHARE_WHEN_FULL and capacity.is_full() then
        delete(space, space.index.primary:min())
    end
    for _ = 1, MAX_EVICTED_BY_A_WRITE do
        if fill_of(space, class) <= 1 then
            return
        end
        delete(space, space.index.primary:min())
    end
end

---@class HistoryEvent
---@field bucket_id integer
---@field type string as in the audit log
---@field user? string the UUID of whom it is about
---@field actor? string the UUID of a user, or the id of a client. A user's name is looked up when it is shown
---@field actor_kind string
---@field actor_name? string
---@field address? string
---@field request_id? string
---@field details? table

---@param event HistoryEvent
function events.append(event)
    local class = classes.of(event.type, event.actor_kind)
    local space = box.space[class.space]
    make_room(space, class, event.user)
    space:insert({
        new_id(), event.bucket_id, event.user or box.NULL, event.actor or box.NULL, event.type, event.actor_kind,
        event.actor_name or box.NULL, event.address or box.NULL, event.request_id or box.NULL,
        next(event.details or {}) and event.details or nil,
    })
end

--- What stays of an event when its user is deleted.
---@param event HistoryEvent it is changed
---@return HistoryEvent
function events.make_impersonal(event)
    local details = {}
    for name, value in pairs(event.details or {}) do
        details[name] = (IMPERSONAL[name] or event.type == 'role_change') and value or nil
    end
    event.details = next(details) and details
    if not classes.is_staff(event.actor_kind) then
        -- A caller chooses its request's id, so that may be personal too.
        event.address, event.request_id = nil, nil
    end
    return event
end

---@param row box.tuple
---@return HistoryEvent with its id
function events.describe(row)
    local event = row:tomap({ names_only = true })
    for name, value in pairs(event) do
        event[name] = value ~= nil and value or nil
    end
    return event
end

---@param class HistoryClass
---@return fun(key: string) for the deletion of a user
function events.eraser_of(class)
    return function(key)
        local space, user = box.space[class.space], box.space.users:get(key)
        for _, row in ipairs(space.index.user:select(user.uuid, { limit = 2 * class.per_user })) do
            if row.bucket_id == user.bucket_id then
                space:replace(assert(space:frommap(events.make_impersonal(events.describe(row)))))
            end
        end
    end
end

---@param class HistoryClass
---@return fun(bucket_id: integer): box.tuple[] those about a deleted user, or about none
function events.unowned_in(class)
    return function(bucket_id)
        return box.space[class.space].index.bucket_id:pairs(bucket_id):filter(function(row)
            local user = row.user and box.space.users.index.uuid:select(row.user, { limit = 1 })[1]
            return user == nil or user.bucket_id ~= bucket_id
        end):totable()
    end
end

--- Removes some that are past the retention, or beyond their class's share, as after a restore into less memory.
---@return boolean whether there may be more
function events.sweep()
    local retention = settings.get().event_retention
    local oldest_kept, removed = events.id_at(retention and store_time.now() - retention or 0), 0
    for _, class in pairs(classes.all) do
        local space = box.space[class.space]
        local row = space.index.primary:min()
        while row ~= nil and removed < SWEEP_SIZE and is_own_bucket(row.bucket_id) do
            if row.id >= oldest_kept and fill_of(space, class) <= 1 then
                break
            end
            delete(space, row)
            row, removed = space.index.primary:min(), removed + 1
        end
    end
    return removed == SWEEP_SIZE
end

return events
