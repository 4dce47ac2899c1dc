-- What a back end's repository does to the rows of an extension's space. A write runs as any procedure's does.

local fun = require('fun')
local is_own_bucket = require('app.storage.platform.is_own_bucket')
local key_def = require('key_def')
local paging = require('app.storage.platform.paging')
local portable = require('app.storage.platform.portable')
local record = require('app.extension.record')
local refusals = require('app.storage.refusals')
local state = require('app.extension.state')

local refuse = refusals.refuse
local MAX_PAGE_BYTES = 512 * 1024
-- Even if most of the fields are empty.
local AS_ARRAY = { __serialize = 'seq' }

local repository = {}

function repository.require_ready()
    if state.failure ~= nil then
        refuse('extension_broken', '%s', state.failure)
    elseif not state.is_ready then
        refuse(state.folder and 'unavailable' or 'bad_call', 'The store has no extension that is ready')
    end
end

---@param name any
---@return box.space
---@return Space
local function find_space(name)
    local declared = type(name) == 'string' and record.space(name)
    if not declared or declared.owner == 'shard' then
        refuse('bad_call', 'The extension has no sharded space %s', tostring(name))
    end
    return box.space[name], declared
end

---@param space box.space
---@return string[]
local function field_names(space)
    local names = {}
    for number, field in ipairs(space:format()) do
        names[number] = field.name
    end
    return names
end

---@param args {space: string}
---@return {owner: string, key?: string, primary: string, indexes: table<string, table[]>}
local function describe(args)
    local space, declared = find_space(args.space)
    local names, indexes = field_names(space), {}
    for name, index in pairs(space.index) do
        if type(name) == 'string' then
            indexes[name] = {}
            for position, part in ipairs(index.parts) do
                -- Under a collation, an equal key may be in another bucket.
                indexes[name][position] = { field = names[part.fieldno], is_exact = part.collation == nil }
            end
        end
    end
    return { owner = declared.owner, key = declared.key, primary = space.index[0].name, indexes = indexes }
end

---@class RowQuery
---@field space string
---@field index string
---@field key any[]
---@field limit integer
---@field after? any[] the position of a row
---@field is_descending? boolean

---@class RowsFound
---@field rows box.tuple[]
---@field has_more boolean
---@field moving boolean[] for each row, whether it may be a copy that its bucket has left behind
---@field fields string[]
---@field order table[] the parts of a row's position
---@field primary string the name of the primary index
---@field identity table[] the parts of the primary key
---@field buckets? integer that the shard has any rows of; nil when embedded

---@param space box.space
---@param index box.index
---@param key any[]
local function check_key(space, index, key)
    if not pcall(index.select, index, key, { limit = 0 }) then
        local names, parts = field_names(space), {}
        for position, part in ipairs(index.parts) do
            parts[position] = ('%s (%s)'):format(names[part.fieldno], part.type)
        end
        refuse('bad_call', 'The key does not fit %s.%s: %s', space.name, index.name, table.concat(parts, ', '))
    end
end

--- A cursor comes from a URL, so it may be anything.
---@param index box.index
---@param walk Walk
local function check_position(index, walk)
    local fits = #walk.after == #walk.order:totable() and pcall(function()
        paging.rows(index, walk):nth(1)
    end)
    if not fits then
        refuse('bad_cursor', 'This is no cursor of this search')
    end
end

--- Shards may each have the same primary key, so the bucket is a part of a row's position.
---@param query RowQuery
---@param bucket_id integer? only its rows
---@return RowsFound
local function find(query, bucket_id)
    local space = find_space(query.space)
    local index = space.index[query.index] or refuse('bad_call', '%s has no index %s', space.name, query.index)
    local is_one_row = index.unique and #query.key == #index.parts and query.after == nil
    if not (is_one_row or paging.can_walk(index)) then
        refuse('bad_call', 'Only a TREE index over whole fields gives pages, unlike %s', index.name)
    end
    check_key(space, index, query.key)
    local order = paging.order_of(space, index):merge(key_def.new({ space.index.bucket_id.parts[1] }))
    local walk = { key = query.key, order = order, after = query.after, is_descending = query.is_descending }
    if walk.after ~= nil then
        check_position(index, walk)
    end
    local found, bytes = { rows = {}, has_more = false, moving = {} }, 0
    for _, row in paging.rows(index, walk) do
        if bucket_id == nil or row.bucket_id == bucket_id then
            bytes = bytes + row:bsize()
            found.has_more = #found.rows == query.limit or (#found.rows > 0 and bytes > MAX_PAGE_BYTES)
            if found.has_more then
                break
            end
            table.insert(found.rows, row)
            table.insert(found.moving, bucket_id == nil and not is_own_bucket(row.bucket_id))
        end
    end
    found.fields, found.order = field_names(space), order:totable()
    found.primary, found.identity = space.index[0].name, key_def.new(space.index[0].parts):totable()
    found.buckets = box.space._bucket and box.space._bucket:len()
    return found
end

---@param args {space: string, row: table, is_new?: boolean}
---@param call Call
---@return table the row as it is stored
local function save(args, call)
    local space = find_space(args.space)
    local names, values = field_names(space), setmetatable({}, AS_ARRAY)
    args.row.bucket_id = call.bucket_id
    for name, value in pairs(args.row) do
        values[fun.index(name, names) or refuse('bad_call', '%s has no field %s', space.name, tostring(name))] = value
    end
    local is_stored, row = pcall(args.is_new == true and space.insert or space.replace, space, values)
    if not is_stored and type(row) == 'cdata' and row.code == box.error.TUPLE_FOUND then
        call.refuse('duplicate_key', ('Another row of %s has this key'):format(space.name))
    elseif not is_stored and tostring(row):find('^Tuple field %d+') then
        local field = names[tonumber(tostring(row):match('%d+'))]
        refuse('bad_call', 'The field %s of %s does not fit: %s', field, space.name, tostring(row))
    elseif not is_stored then
        error(row, 0)
    end
    return portable.every_field_of(row, names)
end

---@param args {space: string, key: any[]}
---@param call Call
---@return boolean whether this bucket had the row
local function delete(args, call)
    local space = find_space(args.space)
    local row = space:get(args.key)
    return row ~= nil and row.bucket_id == call.bucket_id and space:delete(args.key) ~= nil
end

---@type table<string, ExtensionProcedure>
repository.PROCEDURES = {
    burrow_save = { run = save, writes = true, access = 'back_end' },
    burrow_delete = { run = delete, writes = true, access = 'back_end' },
    burrow_find = {
        access = 'back_end',
        run = function(query, call)
            return find(query, call.bucket_id)
        end,
    },
}

--- A shard procedure's refusal would be taken for a shard that is down.
---@param run function
---@return fun(args: table): table
local function on_shard(run)
    return function(args)
        local ran, result = pcall(function()
            repository.require_ready()
            return run(args)
        end)
        if ran then
            return result
        end
        return { refusal = refusals.within(result) or { code = 'bad_call', message = tostring(result) } }
    end
end

repository.find_on_shard = on_shard(find)
repository.describe_on_shard = on_shard(describe)

return repository
