-- The events that a user's record tells, by how it differs before and after a write. So no procedure can forget one.
-- Values are JSON text, so that long numbers come through.

local json = require('json')
local json_members = require('app.storage.platform.json_members')
local utf8 = require('utf8')

local MAX_CHANGES = 20
local MAX_NAME_CHARACTERS = 100
local MAX_VALUE_BYTES = 300
-- A team may keep keys in metadata. A name with one of these in it hides its value, at any depth.
local SECRET_WORDS = { 'password', 'passwd', 'secret', 'token', 'credential', 'api_key', 'apikey', 'private' }
local HIDDEN = '"(hidden)"'

---@class FieldChange
---@field field string
---@field old string
---@field new string

---@param name string
---@param value string
---@return boolean
local function may_hold_secret(name, value)
    local names = name:lower()
    for inner in value:gmatch('"([^"]*)":') do
        names = names .. ' ' .. inner:lower()
    end
    for _, word in ipairs(SECRET_WORDS) do
        if names:find(word, 1, true) then
            return true
        end
    end
    return false
end

---@param name string
---@param value string?
---@return string
local function shown(name, value)
    if value == nil then
        return 'null'
    elseif #value > MAX_VALUE_BYTES then
        return ('"(%d bytes)"'):format(#value)
    end
    return may_hold_secret(name, value) and HIDDEN or value
end

---@param quoted string
---@return string
local function name_in(quoted)
    local is_decoded, name = pcall(json.decode, quoted)
    return utf8.sub(is_decoded and utf8.len(name) and name or quoted, 1, MAX_NAME_CHARACTERS)
end

---@param before string? a JSON object
---@param after string?
---@return FieldChange[] of its members
local function members_changed(before, after)
    local old_names, old = json_members(before or '{}')
    local names, new = json_members(after or '{}')
    for _, name in ipairs(old_names) do
        names[#names + 1] = new[name] == nil and name or nil
    end
    local changes = {}
    for _, name in ipairs(names) do
        if (old[name] or 'null') ~= (new[name] or 'null') and #changes < MAX_CHANGES then
            local change = { field = name_in(name), old = shown(name, old[name]), new = shown(name, new[name]) }
            changes[#changes + 1] = change
        end
    end
    return changes
end

---@param value any
---@return string
local function encode(value)
    return value == nil and 'null' or json.encode(value)
end

-- By the API's names.
local FIELDS = { emailVerified = 'email_verified', expiresAt = 'expires_at' }

---@param before box.tuple|table
---@param after box.tuple
---@param ... string
---@return FieldChange[]
local function fields_changed(before, after, ...)
    local changes = {}
    for _, name in ipairs({ ... }) do
        local old, new = before[FIELDS[name] or name], after[FIELDS[name] or name]
        if name == 'roles' then
            old, new = old or {}, new or {}
        end
        if old ~= new and encode(old) ~= encode(new) then
            changes[#changes + 1] = { field = name, old = encode(old), new = encode(new) }
        end
    end
    return changes
end

---@param before box.tuple|table
---@param after box.tuple
---@param note fun(type: string, details: table?)
local function note_ban(before, after, note)
    local has_new_terms = before.disabled_until ~= after.disabled_until
        or before.disabled_reason ~= after.disabled_reason
        or before.disabled_by_expiry ~= after.disabled_by_expiry
    if after.disabled_by_expiry and before.disabled and not before.disabled_by_expiry then
        note('user_enable', { change = 'still_expired' })
    elseif after.disabled and (not before.disabled or has_new_terms) then
        local change = after.disabled_by_expiry and 'expired' or nil
        note('user_disable', { reason = after.disabled_reason, ['until'] = after.disabled_until, change = change })
    elseif before.disabled and not after.disabled then
        note('user_enable')
    end
end

---@param before box.tuple?
---@param after box.tuple?
---@param note fun(type: string, details: table?)
return function(before, after, note)
    local function note_any(event_type, changes)
        if #changes > 0 then
            note(event_type, { changes = changes })
        end
    end

    if after == nil then
        return before and note('user_drop')
    elseif before == nil then
        note('user_create', { changes = fields_changed({}, after, 'login', 'email') })
        note_any('role_change', fields_changed({}, after, 'roles'))
        return note_ban({}, after, note)
    elseif before.version == after.version then
        return
    end

    note_any('login_change', fields_changed(before, after, 'login'))
    local of_address = before.email ~= after.email and 'email_change' or 'email_verify'
    note_any(of_address, fields_changed(before, after, 'email', 'emailVerified'))
    if before.password_version ~= after.password_version then
        note('password_change', { change = after.password_hash == nil and 'removed' or nil })
    end
    note_any('role_change', fields_changed(before, after, 'roles'))
    for _, name in ipairs({ 'profile', 'metadata' }) do
        if before[name] ~= after[name] then
            note_any(name .. '_change', members_changed(before[name], after[name]))
        end
    end
    note_any('expiry_change', fields_changed(before, after, 'expiresAt'))
    note_ban(before, after, note)
end
