-- Does to all of an owner's rows what owners.lua and spaces.lua declare.

local json = require('json').new()
local owner_keys = require('app.storage.platform.owner_keys')
local owners = require('app.storage.owners')
local portable = require('app.storage.platform.portable')
local spaces = require('app.storage.spaces')

json.cfg({ encode_number_precision = 16, encode_invalid_numbers = false, encode_invalid_as_nil = true })

local owned_rows = {}

---@type table<string, table<string, Space>> by the kind of owner
local spaces_of = {}
for kind in pairs(owners) do
    spaces_of[kind] = {}
    for name, declared in pairs(spaces) do
        if declared.owner == kind or declared.owner == 'any' then
            spaces_of[kind][name] = declared
        end
    end
end

---@param name string of a space
---@param record box.tuple of the owner
---@return box.tuple[]
function owned_rows.find(name, record)
    local declared = spaces[name]
    if declared.find ~= nil then
        return declared.find(record.key)
    end
    local kind = declared.owner == 'any' and 'user' or declared.owner
    local index = box.space[name] and box.space[name].index[kind]
    if index == nil then
        error(('spaces.lua declares %s, but no migration has made that space with an index %s'):format(name, kind))
    end
    if portable.field_types[name][kind .. '_key'] ~= nil then
        return index:select(record.key)
    end
    return index:select(record[owners[kind].id])
end

--- Deletes the record too.
---@param record box.tuple
function owned_rows.delete(record)
    local kind = owner_keys.kind_of(record.key)
    for name, declared in pairs(spaces_of[kind]) do
        if declared.delete ~= nil then
            declared.delete(record.key)
        else
            for _, row in ipairs(owned_rows.find(name, record)) do
                box.space[name]:delete(portable.key_of(box.space[name], row))
            end
        end
    end
    box.space[owners[kind].space]:delete(record.key)
end

--- Most buckets have rows in few spaces. A look into each for each owner would take most of a backup's time.
---@param kind string
---@param bucket_id integer
---@return string[] the spaces whose rows go into a backup, and that have some in this bucket
function owned_rows.spaces_to_back_up(kind, bucket_id)
    local names = {}
    for name, declared in pairs(spaces_of[kind]) do
        local space = box.space[name]
        local is_backed_up = declared.no_backup == nil and declared.derive == nil
        if is_backed_up and space:len() > 0 and space.index.bucket_id:min(bucket_id) ~= nil then
            table.insert(names, name)
        end
    end
    return names
end

---@param record table the fields of a new record; not the tuple, whose fields are slow to read
function owned_rows.derive(record)
    for _, declared in pairs(spaces_of[owner_keys.kind_of(record.key)]) do
        if declared.derive ~= nil then
            declared.derive(record)
        end
    end
end

---@param bucket_id integer
---@param user table the caller's own copy of a user's fields, with a list for each space in which they have rows
function owned_rows.insert_user(bucket_id, user)
    user.bucket_id = bucket_id
    for name in pairs(spaces_of.user) do
        if user[name] ~= nil then
            local space, has_key = box.space[name], portable.field_types[name].user_key ~= nil
            for _, row in ipairs(user[name]) do
                row.bucket_id, row.user_key = bucket_id, has_key and user.key or nil
                space:replace(portable.values_of(space, row))
            end
            user[name] = nil
        end
    end
    box.space.users:insert(portable.values_of(box.space.users, user))
    owned_rows.derive(user)
end

---@param rows box.tuple[]
---@return table[]?
local function plain(rows)
    local list = {}
    for position, row in ipairs(rows) do
        list[position] = portable.plain_fields_of(row)
    end
    return list[1] and list
end

--- For the download and the operator's view.
---@param record box.tuple
---@param now integer
---@return table with the record under its kind. `extension` is JSON text: the rows that are shown whole, by space
function owned_rows.disclose(record, now)
    local kind = owner_keys.kind_of(record.key)
    local disclosure, whole_rows = { [kind] = owner_keys.describe(record) }, {}
    for name, declared in pairs(spaces_of[kind]) do
        if declared.disclose ~= nil then
            for field, value in pairs(declared.disclose(record.key, now)) do
                disclosure[field] = value
            end
        elseif declared.no_download == nil and declared.derive == nil then
            whole_rows[name] = plain(owned_rows.find(name, record))
        end
    end
    disclosure.extension = next(whole_rows) and json.encode(whole_rows)
    return disclosure
end

return owned_rows
