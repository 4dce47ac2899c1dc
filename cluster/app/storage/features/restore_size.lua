-- Tells before a restore whether this shard can take its rows.

local backup_rows = require('app.storage.features.backup_rows')
local capacity = require('app.storage.machinery.capacity')
local declarations = require('app.storage.declarations')
local extension = require('app.extension.record')

-- As measured on Tarantool 2.6. Later versions take a little less.
local TUPLE_HEADER_BYTES = 18
local FIELD_OFFSET_BYTES = 4
local INDEX_ENTRY_BYTES = 20
local EMPTY_STORE_BYTES = 2 ^ 20
-- For the error of the estimate: the backup of a store that was just full must pass. The rest lies in the spare room.
local MAX_SHARE = 1.04
local ADVISED_SHARE = 0.65

---@param space box.space
---@return integer indexes
---@return integer bytes that a tuple takes besides its fields
local function overhead_of(space)
    local indexes, offsets, is_indexed = 0, 0, { true }
    for id, index in pairs(space.index) do
        if type(id) == 'number' then
            indexes = indexes + 1
            for _, part in ipairs(index.parts) do
                offsets = offsets + (is_indexed[part.fieldno] and 0 or 1)
                is_indexed[part.fieldno] = true
            end
        end
    end
    return indexes, TUPLE_HEADER_BYTES + offsets * FIELD_OFFSET_BYTES
end

--- The kinds of value in a backup that a field of each type takes. `other` is what JSON lacks, and passes here.
local KINDS_TAKEN = {
    string = { string = true },
    unsigned = { unsigned = true },
    integer = { unsigned = true, integer = true },
    number = { unsigned = true, integer = true, number = true },
    boolean = { boolean = true },
    array = { array = true },
    map = { map = true },
    scalar = { string = true, unsigned = true, integer = true, number = true, boolean = true },
}

---@param name string of one of the extension's spaces
---@param size {rows: integer, fields: table<string, table<string, integer>>} with each field's values, counted by kind
---@param misfits string[] it adds to these
local function compare_fields(name, size, misfits)
    local unknown = table.copy(size.fields)
    for _, field in ipairs(box.space[name]:format()) do
        local values = 0
        for kind, count in pairs(unknown[field.name] or {}) do
            values = values + count
            if kind ~= 'other' and field.type ~= 'any' and not (KINDS_TAKEN[field.type] or {})[kind] then
                table.insert(misfits, ('%s.%s has the type %s, not %s'):format(name, field.name, field.type, kind))
            end
        end
        if not field.is_nullable and field.name ~= 'bucket_id' and values < size.rows then
            table.insert(misfits, ('%s needs the field %s, which rows of the backup lack'):format(name, field.name))
        end
        unknown[field.name] = nil
    end
    for field in pairs(unknown) do
        table.insert(misfits, ('%s lacks the field %s'):format(name, field))
    end
end

---@class RestoreVerdict
---@field fits boolean
---@field limit integer this shard's memory
---@field advised integer what would leave it room
---@field unknown string[] the backup's spaces that this store does not have
---@field misfits string[] how the extension's spaces differ from the backup's rows
---@field migration? string the extension's last
---@field in_use string[] the spaces that have rows of the sort that a backup has beside its users

---@param args {spaces: table<string, {rows: integer, bytes: integer, terms?: integer}>, bucket_count: integer} of
--- the whole backup
---@return RestoreVerdict
return function(args)
    local own_share = box.space._bucket and box.space._bucket:len() / args.bucket_count or 1
    local rows, indexes, unknown, misfits = EMPTY_STORE_BYTES, EMPTY_STORE_BYTES, {}, {}
    for name, size in pairs(args.spaces) do
        local is_of_extension = declarations.is_of_extension(name)
        local has_other_owner = is_of_extension and declarations.get(name).owner ~= size.owner
        if backup_rows.is_declared(name) and not has_other_owner then
            if is_of_extension then
                compare_fields(name, size, misfits)
            end
            local index_count, overhead = overhead_of(box.space[name])
            rows = rows + own_share * (size.bytes + size.rows * overhead)
            -- An index on a list has an entry, and the tuple an offset, for each item.
            local entries = size.rows * index_count + (size.terms or size.rows) - size.rows
            rows = rows + own_share * (size.terms or 0) * FIELD_OFFSET_BYTES
            indexes = indexes + own_share * entries * INDEX_ENTRY_BYTES
        else
            table.insert(unknown, name)
        end
    end
    local limit, advised = box.slab.info().quota_size, capacity.SLAB_BYTES
    while capacity.share_of(rows, indexes, advised) > ADVISED_SHARE do
        advised = advised + capacity.SLAB_BYTES
    end
    return {
        fits = capacity.share_of(rows, indexes, limit) <= MAX_SHARE,
        limit = limit,
        advised = advised,
        unknown = unknown,
        misfits = misfits,
        migration = extension.last_migration(),
        in_use = backup_rows.spaces_in_use(),
    }
end
