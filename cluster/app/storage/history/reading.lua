-- Lists history, the newest first.

local classes = require('app.storage.history.classes')
local events = require('app.storage.history.events')
local on_user = require('app.storage.platform.on_user')
local shard_buckets = require('app.storage.platform.shard_buckets')
local slices = require('app.storage.machinery.slices')
local streams = require('app.storage.platform.streams')

local ID, USER, ACTOR, TYPE, ACTOR_KIND = 1, 3, 4, 5, 6
local HIGHEST = '~'

local reading = {}

---@class EventQuery
---@field limit integer
---@field from string the lowest id
---@field before? string only ids below this one
---@field user? string
---@field actor? string
---@field type? string
---@field is_for_user? boolean leaves out what only concerns staff

---@param class HistoryClass
---@param query EventQuery
---@return Stream
local function stream_of(class, query)
    local space, before = box.space[class.space], query.before or HIGHEST
    local name, field = 'user', USER
    if query.user == nil then
        name, field = 'actor', ACTOR
    end
    local value = query[name]
    local index, key = space.index.primary, { before }
    if value ~= nil then
        index, key = space.index[name], { value, before }
    end
    local next_row = streams.rows_of(index:pairs(key, { iterator = 'LT' }))
    return function()
        local row = next_row()
        if row ~= nil and row[ID] >= query.from and (value == nil or row[field] == value) then
            return row[ID], row
        end
    end
end

--- Each mail has an event, and they would bury the others. They come only when they are asked for.
---@param query EventQuery
---@return Stream
local function candidates_of(query)
    local all = {}
    for _, class in pairs(classes.all) do
        if (class == classes.all.mail) == (query.type == 'mail') then
            all[#all + 1] = stream_of(class, query)
        end
    end
    return streams.merge(all, function(a, b)
        return a > b
    end)
end

---@param row box.tuple
---@param query EventQuery
---@return boolean
local function matches(row, query)
    local event_type = row[TYPE]
    local is_among_staff = event_type == 'procedure_call'
        or (event_type == 'access_denied' and classes.is_staff(row[ACTOR_KIND]))
    return (query.type == nil or query.type == event_type)
        and (query.actor == nil or query.actor == row[ACTOR])
        and not (query.is_for_user and is_among_staff)
end

---@param row box.tuple
---@return HistoryEvent with its id, and the `login` that its user has now
local function describe(row)
    local event = events.describe(row)
    local user = event.user and box.space.users.index.uuid:select(event.user, { limit = 1 })[1]
    event.login, event.bucket_id = user and user.login, nil
    return event
end

---@param query EventQuery
---@return {events: HistoryEvent[], horizon?: string} the page, as far as it has come
---@return fun(rows: integer): boolean advance true when the page is complete
local function begin(query)
    local next_candidate, page = candidates_of(query), { events = {} }
    return page, function(rows)
        for _ = 1, rows do
            local id, row = next_candidate()
            if id == nil or #page.events == query.limit then
                page.horizon = nil
                return true
            elseif matches(row, query) then
                table.insert(page.events, describe(row))
            end
            page.horizon = id
        end
        return false
    end
end

---@param query EventQuery
---@return {events: HistoryEvent[], horizon?: string} with the last id that it looked at, if it stopped early
reading.list_on_shard = shard_buckets.watching(function(query)
    local is_time_up, page, advance = slices.timer(), begin(query)
    repeat
        local is_complete = slices.run(function() return advance(slices.ROWS / 2) end)
    until is_complete or is_time_up()
    return page
end)

--- A user has few enough to be read in one go.
---@param uuid string
---@param query EventQuery
---@return HistoryEvent[]
function reading.of_user(uuid, query)
    query.user = uuid
    local page, advance = begin(query)
    advance(math.huge)
    return page.events
end

reading.list_of_user = on_user(function(user, args)
    return reading.of_user(user.uuid, args)
end)

return reading
