-- The rows of a backup that are no user's: other owners with all that they have, and the rows of nobody.
-- Each goes by itself, with the hash that finds its bucket in any store.

local declarations = require('app.storage.declarations')
local digest = require('digest')
local hash_of_key = require('app.storage.platform.hash_of_key')
local msgpack = require('msgpack')
local owned_rows = require('app.storage.owned_rows')
local owners = require('app.storage.owners')
local paging = require('app.storage.platform.paging')
local portable = require('app.storage.platform.portable')

local ROWS_PER_PAGE = 1000
local BYTES_PER_PAGE = 2 ^ 20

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
local with_unowned = {}
for name, declared in pairs(declarations.own_spaces.user) do
    with_unowned[name] = declared.unowned and declared
end

---@param space string
---@param key any
---@param fields table
---@return BackupRow
local function row_of(space, key, fields)
    return { space = space, hash = hash_of_key(key), fields = fields }
end

---@param rows BackupRow[] it adds to these
---@param space string of records
---@param bucket_id integer
local function add_owners(rows, space, bucket_id)
    local owned_spaces = owned_rows.spaces_to_back_up(kinds[space], bucket_id)
    for _, record in ipairs(box.space[space].index.bucket_id:select(bucket_id)) do
        table.insert(rows, row_of(space, record.key, portable.fields_of(record)))
        for name, declared in pairs(owned_spaces) do
            for _, row in ipairs(owned_rows.find(name, declared, record)) do
                table.insert(rows, row_of(name, record.key, portable.fields_of(row)))
            end
        end
        for _, holding in ipairs(owned_rows.find('holdings', declarations.get('holdings'), record)) do
            local claim = { key = holding.claim, user_key = record.key, stamp = holding.stamp }
            table.insert(rows, row_of('claims', claim.key, claim))
        end
    end
end

--- They have no key, and any bucket would do. Their own keeps them spread.
---@param rows BackupRow[] it adds to these
---@param bucket_id integer
local function add_unowned(rows, bucket_id)
    for name, declared in pairs(with_unowned) do
        for _, row in ipairs(box.space[name]:len() > 0 and declared.unowned(bucket_id) or {}) do
            table.insert(rows, { space = name, hash = bucket_id - 1, fields = portable.fields_of(row) })
        end
    end
end

---@class RowCursor
---@field space string
---@field position string the MessagePack of its last row's place in the index, in base64

---@param bucket_id integer
---@param after RowCursor?
---@return string[] in the order of their names
---@return table<string, Space>
local function ownerless_spaces(bucket_id, after)
    local names, spaces = {}, owned_rows.spaces_to_back_up('nobody', bucket_id)
    for name in pairs(spaces) do
        names[#names + 1] = (after == nil or name >= after.space) and name or nil
    end
    table.sort(names)
    return names, spaces
end

--- Owners come all at once, so that each agrees with its rows. The rows of nobody come in pages.
---@param bucket_id integer
---@param after RowCursor?
---@return BackupRow[]
---@return RowCursor? if there may be more
function backup_rows.of_bucket(bucket_id, after)
    local rows, bytes = {}, 0
    for space in pairs(after == nil and kinds or {}) do
        add_owners(rows, space, bucket_id)
    end
    if after == nil then
        add_unowned(rows, bucket_id)
    end
    local names, spaces = ownerless_spaces(bucket_id, after)
    for _, name in ipairs(names) do
        local index, declared = box.space[name].index.bucket_id, spaces[name]
        local walk = { key = { bucket_id }, order = paging.order_of(box.space[name], index) }
        if after ~= nil and after.space == name then
            walk.after = msgpack.decode(digest.base64_decode(after.position))
        end
        for _, row in paging.rows(index, walk) do
            local key = type(declared.key) == 'function' and declared.key() or row[declared.key]
            assert(key ~= nil, 'a row of nobody lacks the field that is declared as its key')
            table.insert(rows, row_of(name, key, portable.fields_of(row)))
            bytes = bytes + row:bsize()
            if #rows >= ROWS_PER_PAGE or bytes >= BYTES_PER_PAGE then
                local position = msgpack.encode(walk.order:extract_key(row))
                return rows, { space = name, position = digest.base64_encode(position) }
            end
        end
    end
    return rows
end

--- Whether a backup may name it.
---@param space string
---@return boolean
function backup_rows.is_declared(space)
    return declarations.get(space) ~= nil or kinds[space] ~= nil or space == owners.user.space
end

--- A row that is there already, from an interrupted run, stays as it is.
---@param bucket_id integer
---@param args {space: string, fields: table}
function backup_rows.restore(bucket_id, args)
    assert(backup_rows.is_declared(args.space), 'the space is not declared')
    local space, fields = box.space[args.space], args.fields
    fields.bucket_id = bucket_id
    local values = portable.values_of(space, fields)
    local existing = space:get(portable.key_of(space, values))
    if declarations.is_of_extension(args.space) then
        if existing == nil or existing.bucket_id ~= bucket_id then
            owned_rows.insert_or_refuse(space, fields)
        end
    elseif existing == nil then
        space:insert(values)
        if kinds[space.name] ~= nil then
            owned_rows.derive(fields)
        end
    end
end

---@return string[] the spaces in which this shard has such rows
function backup_rows.spaces_in_use()
    local names = {}
    for space in pairs(kinds) do
        names[#names + 1] = box.space[space]:len() > 0 and space or nil
    end
    for space, declared in pairs(declarations.of('nobody')) do
        names[#names + 1] = declared.no_backup == nil and box.space[space]:len() > 0 and space or nil
    end
    return names
end

return backup_rows
