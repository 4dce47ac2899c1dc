-- Your own data beside Burrow's users. Burrow's docs/extensions.md explains each word here.
-- After a change, run "burrow extension check", and restart Burrow.

local clock = require('clock')
local uuid = require('uuid')

local MAX_TEXT_BYTES = 1000
local NOTES_LISTED = 100

---@param note box.tuple
---@return table
local function describe(note)
    return { id = note.id, text = note.text, created_at = note.created_at }
end

---@param args {text: any} as the caller sent them, so check each
---@param call Call
---@return table
local function add_note(args, call)
    if type(args.text) ~= 'string' or #args.text > MAX_TEXT_BYTES then
        call.refuse('bad_text', ('text must be a string of at most %d bytes'):format(MAX_TEXT_BYTES))
    end
    local now = math.floor(clock.time() * 1000)
    return describe(box.space.notes:insert({ call.user.uuid, uuid.str(), call.bucket_id, args.text, now }))
end

---@param call Call
---@return table[] newest first
local function list_notes(_, call)
    local notes = box.space.notes.index.user:select(call.user.uuid, { iterator = 'REQ', limit = NOTES_LISTED })
    for position, note in ipairs(notes) do
        notes[position] = describe(note)
    end
    return notes
end

---@param args {id: any}
---@param call Call
local function delete_note(args, call)
    if box.space.notes:delete({ call.user.uuid, tostring(args.id) }) == nil then
        call.refuse('no_such_note', 'You have no note with this id')
    end
end

return {
    spaces = {
        notes = { owner = 'user', scrub = { keep = { 'created_at' } } },
    },
    procedures = {
        add_note = { run = add_note, writes = true, access = 'user' },
        list_notes = { run = list_notes, access = 'user' },
        delete_note = { run = delete_note, writes = true, access = 'user' },
    },
}
