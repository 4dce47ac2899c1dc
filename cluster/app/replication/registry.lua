-- Runs on the stateboard. Beside Cartridge's record of who leads each replica set, it records which copies hold
-- every acknowledged write. One arbiter decides both, so two sides of a partition cannot each go on alone.

---@alias Members table<string, string> copy ids, by instance uuid

---@class InSyncRecord
---@field term integer rises with every new leadership
---@field revision integer rises with every change within a term
---@field members Members
---@field floor? integer every member has had this many writes, so one with fewer has lost some
---@field held_by? string a leader that is migrating, and is to be taken for alive

local clock = require('clock')
local disk = require('app.disk')
local high_water = require('app.files.high_water')

-- For a machine that vanishes without closing its connections.
local LONGEST_HOLD_SECONDS = 120

local api = {}

---@type table<string, {instance: string, session: integer, ends_at: number}> by replica set
local holds = {}

---@param replicaset string
---@param instance string
function api.hold_leadership(replicaset, instance)
    local ends_at = clock.monotonic() + LONGEST_HOLD_SECONDS
    holds[replicaset] = { instance = instance, session = box.session.id(), ends_at = ends_at }
end

---@param replicaset string
---@return string?
local function holder_of(replicaset)
    local hold = holds[replicaset]
    local is_held = hold ~= nil and box.session.exists(hold.session) and clock.monotonic() < hold.ends_at
    return is_held and hold.instance or nil
end

---@param replicaset string
---@param term integer
---@param revision integer
---@param members Members
---@param floor integer?
---@return InSyncRecord
local function save(replicaset, term, revision, members, floor)
    local row = { replicaset, term, revision, setmetatable(members, { __serialize = 'map' }), floor or 0 }
    local record = box.space.in_sync:replace(row)
    high_water.raise()
    return record:tomap({ names_only = true })
end

---@return table<string, InSyncRecord> by replica set uuid
function api.get_in_sync()
    local records = setmetatable({}, { __serialize = 'map' })
    for _, record in box.space.in_sync:pairs() do
        records[record.replicaset] = record:tomap({ names_only = true })
        records[record.replicaset].held_by = holder_of(record.replicaset)
    end
    return records
end

--- Makes the first record of a replica set. If it has one, nothing changes.
---@param replicaset string
---@param term integer the highest that any of its instances has seen
---@param members Members
function api.found_in_sync(replicaset, term, members)
    if box.space.in_sync:get(replicaset) == nil then
        save(replicaset, term, 0, members)
    end
end

--- Starts a term for the appointed leader, provided that its copy is in sync.
---@param replicaset string
---@param instance string
---@param copy_id string
---@param length integer how many writes it has
---@return InSyncRecord?
---@return 'no_record'|'not_appointed'|'not_in_sync'|'incomplete'?
function api.begin_term(replicaset, instance, copy_id, length)
    local record, appointment = box.space.in_sync:get(replicaset), box.space.leader:get(replicaset)
    if appointment == nil or appointment.instance_uuid ~= instance then
        return nil, 'not_appointed'
    elseif record == nil then
        return nil, 'no_record'
    elseif record.members[instance] ~= copy_id then
        return nil, 'not_in_sync'
    elseif length < (record.floor or 0) then
        return nil, 'incomplete'
    end
    return save(replicaset, record.term + 1, 0, record.members, record.floor)
end

--- Changes the set. False if the caller's leadership is over, or if this is a change that arrived late.
---@param replicaset string
---@param instance string
---@param change InSyncRecord
---@return boolean
function api.set_in_sync(replicaset, instance, change)
    local record, appointment = box.space.in_sync:get(replicaset), box.space.leader:get(replicaset)
    if record == nil or record.term ~= change.term or record.revision >= change.revision then
        return false
    elseif appointment == nil or appointment.instance_uuid ~= instance then
        return false
    end
    save(replicaset, change.term, change.revision, change.members, record.floor)
    return true
end

--- Takes a serving leader's word for the set when the record is missing or older, as after a lost disk,
--- and for the floor.
---@param replicaset string
---@param known InSyncRecord
function api.refresh_in_sync(replicaset, known)
    local record = box.space.in_sync:get(replicaset)
    local is_same_term = record ~= nil and record.term == known.term
    if record == nil or record.term < known.term or (is_same_term and record.revision < known.revision) then
        save(replicaset, known.term, known.revision, known.members, known.floor)
    elseif is_same_term and (record.floor or 0) < (known.floor or 0) then
        save(replicaset, record.term, record.revision, record.members, known.floor)
    end
end

--- An operator's decision to go on from this copy, whatever it lacks.
---@param replicaset string
---@param members Members
---@param known_term integer
function api.force_in_sync(replicaset, members, known_term)
    local record = box.space.in_sync:get(replicaset)
    save(replicaset, math.max(record and record.term or 0, known_term) + 1, 0, members)
end

---@return number seconds since 1970
function api.get_time()
    return clock.time()
end

---@return Diagnostics
function api.get_vitals()
    local free, size = disk.space()
    return { time = clock.time(), disk_free = free, disk_size = size }
end

--- Call it once the stateboard is configured.
return function()
    local space = box.schema.space.create('in_sync', { if_not_exists = true })
    space:format({
        { name = 'replicaset', type = 'string' },
        { name = 'term', type = 'unsigned' },
        { name = 'revision', type = 'unsigned' },
        { name = 'members', type = 'map' },
        { name = 'floor', type = 'unsigned', is_nullable = true },
    })
    space:create_index('primary', { parts = { 'replicaset' }, if_not_exists = true })
    box.schema.user.grant('client', 'read,write', 'space', 'in_sync', { if_not_exists = true })
    for name, implementation in pairs(api) do
        rawset(_G, name, implementation)
        box.schema.func.create(name, { if_not_exists = true })
        box.schema.user.grant('client', 'execute', 'function', name, { if_not_exists = true })
    end
end
