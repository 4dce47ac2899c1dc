-- Does to all of an owner's rows what owners.lua, spaces.lua and the extension declare.

local declarations = require('app.storage.declarations')
local owner_keys = require('app.storage.platform.owner_keys')
local owners = require('app.storage.owners')
local portable = require('app.storage.platform.portable')
local refuse = require('app.storage.refusals').refuse

-- Tarantool 2.11 logs a warning for a long select with no limit.
local EVERY_ROW = 2 ^ 32 - 1

local owned_rows = {}

---@param name string of a space
---@param declared Space
---@param record box.tuple of the owner
---@return box.tuple[]
function owned_rows.find(name, declared, record)
    if declared.find ~= nil then
        return declared.find(record.key)
    end
    local kind = declared.owner == 'any' and 'user' or declared.owner
    local index = box.space[name] and box.space[name].index[kind]
    if index == nil and declarations.is_of_extension(name) and box.space[name]:len() == 0 then
        -- Its migration has not got that far, and it takes no rows until then.
        return {}
    elseif index == nil then
        error(('%s is declared, but no migration has made that space with an index %s'):format(name, kind))
    end
    if portable.field_types[name][kind .. '_key'] ~= nil then
        return index:select(record.key)
    end
    return index:select(record[owners[kind].id], { limit = EVERY_ROW })
end

--- Deletes the record too.
---@param record box.tuple
function owned_rows.delete(record)
    local kind = owner_keys.kind_of(record.key)
    for name, declared in pairs(declarations.of(kind)) do
        if declared.delete ~= nil then
            declared.delete(record.key)
        else
            local space = box.space[name]
            for _, row in ipairs(owned_rows.find(name, declared, record)) do
                space:delete(portable.key_of(space, row))
            end
        end
    end
    box.space[owners[kind].space]:delete(record.key)
end

--- Most buckets have rows in few spaces. A look into each for each owner would take most of a backup's time.
---@param kind string
---@param bucket_id integer
---@return table<string, Space> the spaces whose rows go into a backup, and that have some in this bucket
function owned_rows.spaces_to_back_up(kind, bucket_id)
    local found = {}
    for name, declared in pairs(declarations.of(kind)) do
        local space = box.space[name]
        local is_backed_up = declared.no_backup == nil and declared.derive == nil
        if is_backed_up and space:len() > 0 and space.index.bucket_id:min(bucket_id) ~= nil then
            found[name] = declared
        end
    end
    return found
end

---@param record table the fields of a new record; not the tuple, whose fields are slow to read
function owned_rows.derive(record)
    for _, declared in pairs(declarations.own_spaces[owner_keys.kind_of(record.key)]) do
        if declared.derive ~= nil then
            declared.derive(record)
        end
    end
end

--- Two shards may each have had a row with one key, and neither may take the other's place.
---@param space box.space of the extension
---@param fields table with `bucket_id`
function owned_rows.insert_or_refuse(space, fields)
    local is_inserted, failure = pcall(space.insert, space, portable.values_of(space, fields))
    if not is_inserted and type(failure) == 'cdata' and failure.code == box.error.TUPLE_FOUND then
        refuse('row_misfit', 'A row of %s does not fit: %s', space.name, tostring(failure))
    elseif not is_inserted then
        error(failure, 0)
    end
end

---@param bucket_id integer
---@param user table the caller's own copy of a user's fields, with a list for each space in which they have rows.
--- Those of the extension are under `extension`, as its spaces may be named like a user's fields
function owned_rows.insert_user(bucket_id, user)
    user.bucket_id = bucket_id
    for name, rows in pairs(user.extension or {}) do
        assert(declarations.is_of_extension(name), 'the space is not declared')
        for _, row in ipairs(rows) do
            row.bucket_id = bucket_id
            owned_rows.insert_or_refuse(box.space[name], row)
        end
    end
    user.extension = nil
    for name in pairs(declarations.own_spaces.user) do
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
---@return table with the record under its kind. `extension` has the rows that are shown whole, by space
function owned_rows.disclose(record, now)
    local kind = owner_keys.kind_of(record.key)
    local disclosure, whole_rows = { [kind] = owner_keys.describe(record) }, {}
    for name, declared in pairs(declarations.of(kind)) do
        if declared.disclose ~= nil then
            for field, value in pairs(declared.disclose(record.key, now)) do
                disclosure[field] = value
            end
        elseif declared.no_download == nil and declared.derive == nil then
            whole_rows[name] = plain(owned_rows.find(name, declared, record))
        end
    end
    disclosure.extension = next(whole_rows) and whole_rows
    return disclosure
end

return owned_rows
