-- Writes the history of one write, in its transaction. A transaction never yields, so there is one write at a time.

local events = require('app.storage.history.events')
local note_changes = require('app.storage.history.changes')

local SERVICE = { kind = 'service' }

local journal = {}

---@class Author who asks for a write
---@field kind 'user'|'anonymous'|'staff'|'client'|'admin_token'|'command'|'service' `user` is whom it is about
---@field id? string
---@field name? string
---@field address? string
---@field request_id? string
---@field is_limited? boolean they may not touch staff, nor make anybody staff

---@class Note
---@field type string
---@field details? table
---@field user? string it is dropped unless the write is about the user with this UUID

---@type Note[]
local notes = {}
local is_by_link = false

function journal.open()
    notes, is_by_link = {}, false
end

--- For what the user's record does not tell.
---@param event_type string
---@param details table?
function journal.note(event_type, details)
    notes[#notes + 1] = { type = event_type, details = details }
end

function journal.note_link()
    is_by_link = true
end

---@param note Note
---@param author Author
---@param uuid string?
---@return HistoryEvent but for its bucket
local function event_of(note, author, uuid)
    -- Anybody can ask for a reset, in anybody's name.
    local kind = author.kind == 'user' and note.type == 'reset_request' and 'anonymous' or author.kind
    local details = note.details
    if is_by_link then
        details = details or {}
        details.byLink = true
    end
    return {
        type = note.type,
        user = uuid,
        actor = kind == 'user' and uuid or author.id,
        actor_kind = kind,
        actor_name = author.name,
        address = author.address,
        request_id = author.request_id,
        details = details,
    }
end

---@param bucket_id integer
---@param request WriteRequest
---@param before box.tuple? the user whom the write is about, as it found them
---@param after box.tuple?
function journal.close(bucket_id, request, before, after)
    local all = {}
    note_changes(before, after, function(event_type, details)
        all[#all + 1] = { type = event_type, details = details }
    end)
    for _, note in ipairs(notes) do
        all[#all + 1] = note
    end
    all[#all + 1] = request.event

    local uuid = #all > 0 and (after or before or {}).uuid or nil
    for _, note in ipairs(all) do
        if note.user == nil or note.user == uuid then
            local event = event_of(note, request.by or SERVICE, uuid)
            event.bucket_id = bucket_id
            events.append(before ~= nil and after == nil and events.make_impersonal(event) or event)
        end
    end
end

--- A write that is only there for the event that its request carries.
function journal.record()
end

return journal
