-- The rows of a backup that are no user's: other owners with all that they have, and the rows of nobody.
-- Each goes by itself, with the hash that finds its bucket in any store.

local digest = require('digest')
local msgpack = require('msgpack')
local owned_rows = require('app.storage.owned_rows')
local owners = require('app.storage.owners')
local portable = require('app.storage.platform.portable')
local spaces = require('app.storage.spaces')

local backup_rows = {}

---@class BackupRow
---@field space string
---@field hash integer the `mpcrc32` of the key whose bucket it lies in
---@field fields table

---@type table<string, string> the kinds of owner but the user, by the space of their records
local kinds = {}
for kind, declared in pairs(owners) do
    kinds[declared.space] = kind ~= 'user' and kind or nil
end

---@type table<string, Space>
local ownerless = {}
for name, declared in pairs(spaces) do
    if declared.owner == 'nobody' and declared.no_backup == nil then
        ownerless[name] = declared
    end
end

---@param space string
---@param key any
---@param fields table
---@return BackupRow
local function row_of(space, key, fields)
    local bytes = type(key) == 'string' and key or msgpack.encode(key)
    return { space = space, hash = digest.crc32(bytes), fields = fields }
end

---@param rows BackupRow[] it adds to these
---@param space string of records
---@param bucket_id integer
local function add_owners(rows, space, bucket_id)
    local owned_spaces = owned_rows.spaces_to_back_up(kinds[space], bucket_id)
    for _, record in ipairs(box.space[space].index.bucket_id:select(bucket_id)) do
        table.insert(rows, row_of(space, record.key, portable.fields_of(record)))
        for _, name in ipairs(owned_spaces) do
            for _, row in ipairs(owned_rows.find(name, record)) do
                table.insert(rows, row_of(name, record.key, portable.fields_of(row)))
            end
        end
        for _, holding in ipairs(owned_rows.find('holdings', record)) do
            local claim = { key = holding.claim, user_key = record.key, stamp = holding.stamp }
            table.insert(rows, row_of('claims', claim.key, claim))
        end
    end
end

--- All at once, so that an owner and its rows agree.
---@param bucket_id integer
---@return BackupRow[]
function backup_rows.of_bucket(bucket_id)
    local rows = {}
    for space in pairs(kinds) do
        add_owners(rows, space, bucket_id)
    end
    for space, declared in pairs(ownerless) do
        for _, row in ipairs(box.space[space].index.bucket_id:select(bucket_id)) do
            local key = type(declared.key) == 'function' and declared.key() or row[declared.key]
            assert(key ~= nil, 'a row of nobody lacks the field that is declared as its key')
            table.insert(rows, row_of(space, key, portable.fields_of(row)))
        end
    end
    return rows
end

--- Whether a backup may name it.
---@param space string
---@return boolean
function backup_rows.is_declared(space)
    return spaces[space] ~= nil or kinds[space] ~= nil or space == owners.user.space
end

--- A row that is there already, from an interrupted run, stays as it is.
---@param bucket_id integer
---@param args {space: string, fields: table}
function backup_rows.restore(bucket_id, args)
    assert(backup_rows.is_declared(args.space), 'the space is not declared')
    local space, fields = box.space[args.space], args.fields
    fields.bucket_id = bucket_id
    local values = portable.values_of(space, fields)
    if space:get(portable.key_of(space, values)) == nil then
        space:insert(values)
        if kinds[space.name] ~= nil then
            owned_rows.derive(fields)
        end
    end
end

---@return string[] the spaces in which this shard has such rows
function backup_rows.spaces_in_use()
    local names = {}
    for _, declared in ipairs({ kinds, ownerless }) do
        for space in pairs(declared) do
            names[#names + 1] = box.space[space]:len() > 0 and space or nil
        end
    end
    return names
end

return backup_rows
