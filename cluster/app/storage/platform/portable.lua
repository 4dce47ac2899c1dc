-- Rows as a backup has them: without bucket ids, so that the store that takes them may have any shape, and with no
-- value that JSON would change.

local digest = require('digest')
local ffi = require('ffi')
local msgpack = require('msgpack')
local utf8 = require('utf8')

local PACKED = '$msgpack'
-- Even if most of the fields are empty.
local AS_ARRAY = { __serialize = 'seq' }

local portable = {}

---@type table<string, table<string, string>> by the name of a space, the type of each of its fields
portable.field_types = setmetatable({}, {
    __index = function(known, name)
        known[name] = {}
        for _, field in ipairs(box.space[name]:format()) do
            known[name][field.name] = field.type
        end
        return known[name]
    end,
})

--- Not with `key_def`, whose tuple would double the time that a deletion takes.
---@param space box.space
---@param row box.tuple|any[]
---@return any[] its primary key
function portable.key_of(space, row)
    local key = {}
    for position, part in ipairs(space.index[0].parts) do
        key[position] = row[part.fieldno]
    end
    return key
end

--- Not so a 64-bit integer, a decimal, a UUID, raw bytes, or a map with keys that are not text.
---@param value any
---@return boolean
local function fits_json(value)
    if type(value) == 'string' then
        return utf8.len(value) ~= nil
    elseif type(value) == 'number' then
        return math.abs(value) < 2 ^ 53
    elseif type(value) ~= 'table' then
        return type(value) == 'boolean' or value == nil
    end
    local is_map = getmetatable(value) == msgpack.map_mt
    for key, item in pairs(value) do
        local is_plain_key = not is_map or (type(key) == 'string' and key ~= PACKED)
        if not (is_plain_key and fits_json(key) and fits_json(item)) then
            return false
        end
    end
    return true
end

---@param row box.tuple
---@return table its fields by name, but for the bucket id
function portable.plain_fields_of(row)
    local fields = row:tomap({ names_only = true })
    fields.bucket_id = nil
    return fields
end

--- With null for those past the end of a short row.
---@param row box.tuple|any[]
---@param names string[] of its space's fields
---@return table but for the bucket id
function portable.every_field_of(row, names)
    local fields = {}
    for number, name in ipairs(names) do
        fields[name] = row[number] == nil and box.NULL or row[number]
    end
    fields.bucket_id = nil
    return fields
end

---@param row box.tuple
---@return table
function portable.fields_of(row)
    local fields = portable.plain_fields_of(row)
    for name, value in pairs(fields) do
        if not fits_json(value) then
            fields[name] = { [PACKED] = digest.base64_encode(msgpack.encode(value), { nowrap = true }) }
        end
    end
    return fields
end

--- Not a tuple, which would be a second copy in the store's memory until Lua collects it: a fifth more, in a restore.
---@param space box.space
---@param fields table with `bucket_id`; it is changed
---@return any[]
function portable.values_of(space, fields)
    local types = portable.field_types[space.name]
    for name, value in pairs(fields) do
        if type(value) == 'table' and value[PACKED] ~= nil then
            value = msgpack.decode(digest.base64_decode(value[PACKED]))
        end
        if types[name] == 'double' and value ~= nil then
            value = ffi.cast('double', value)
        end
        fields[name] = value
    end
    return setmetatable(assert(space:frommap(fields, { table = true })), AS_ARRAY)
end

return portable
