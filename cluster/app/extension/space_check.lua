-- Holds a space against its declaration, and against what moving it between shards needs.

local mistake = require('app.extension.mistake')

local TYPES_OF_KEY = { string = true, unsigned = true, integer = true }
-- vshard hands a bucket's rows on through Lua, which changes these, and the receiver then refuses them.
local TYPES_THAT_CANNOT_MOVE = { double = 'number', varbinary = 'string' }

---@param space box.space
---@param fields table<string, table>
---@param name string of a field, and of an index that starts with it
---@param field_type string
local function require_indexed(space, fields, name, field_type)
    local field, index = fields[name], space.index[name]
    if field == nil or field.type ~= field_type or field.is_nullable then
        mistake("the space %s needs the field { name = '%s', type = '%s' }", space.name, name, field_type)
    elseif index == nil or index.parts[1].fieldno ~= field.number or index.parts[1].collation ~= nil then
        local call = "create_index('%s', { parts = { '%s' }, unique = false })"
        mistake('the space %s needs an index %s that starts with that field: ' .. call, space.name, name, name, name)
    elseif index.type ~= 'TREE' then
        mistake('the index %s of the space %s must be a TREE', name, space.name)
    end
end

---@param space box.space
---@param declared Space
---@param fields table<string, table>
local function check_sharded(space, declared, fields)
    local name = space.name
    require_indexed(space, fields, 'bucket_id', 'unsigned')
    if space.index.bucket_id.unique and #space.index.bucket_id.parts == 1 then
        mistake('the index bucket_id of the space %s needs unique = false, since a bucket has many rows', name)
    elseif space.index[0].sequence_id ~= nil then
        mistake('the space %s has a sequence, and each shard would give out the same ids. Use a random UUID', name)
    elseif space.temporary or space.is_local or space.is_sync then
        mistake('the space %s must not be temporary, local or synchronous: Burrow sees to its copies', name)
    elseif fields.user_key ~= nil then
        mistake('Burrow uses the name user_key. Give that field of the space %s another', name)
    end
    for _, part in ipairs(space.index[0].parts) do
        if part.path ~= nil or part.fieldno > #space:format() then
            mistake('the primary key of the space %s must be made of whole fields that its format names', name)
        end
    end
    for field_name, field in pairs(fields) do
        local better = TYPES_THAT_CANNOT_MOVE[field.type]
        if better ~= nil then
            local message = 'the field %s of the space %s is a %s, which cannot move between shards. Make it a %s'
            mistake(message, field_name, name, field.type, better)
        end
    end
    local key = fields[declared.key]
    if declared.owner == 'user' then
        require_indexed(space, fields, 'user', 'string')
    elseif key == nil or not TYPES_OF_KEY[key.type] or key.is_nullable then
        mistake('the space %s needs its key %s as a field of the type string, unsigned or integer', name, declared.key)
    end
end

---@param name string
---@param scrub Scrub
---@param fields table<string, table>
local function check_scrub(name, scrub, fields)
    for rule, names in pairs(scrub) do
        for _, field_name in pairs(names) do
            local field = fields[field_name]
            if field == nil then
                mistake('scrub of the space %s names %s, which is none of its fields', name, tostring(field_name))
            elseif field_name == 'user' then
                mistake("scrub of the space %s must not name user, which follows the user's new UUID", name)
            elseif rule == 'omit' and not field.is_nullable then
                mistake('scrub of the space %s omits %s, which is not nullable', name, field_name)
            end
        end
    end
end

---@param name string
---@param declared Space
return function(name, declared)
    local space, fields = box.space[name], {}
    if space == nil or space.index[0] == nil then
        mistake('init.lua declares the space %s, and no migration has made it with a primary index', name)
    elseif space.engine ~= 'memtx' then
        mistake('the space %s must have the engine memtx, since a transaction cannot mix engines', name)
    end
    for number, field in ipairs(space:format()) do
        fields[field.name] = { number = number, type = field.type, is_nullable = field.is_nullable }
    end
    if declared.owner ~= 'shard' then
        check_sharded(space, declared, fields)
    elseif space.index.bucket_id ~= nil then
        mistake("the space %s has owner = 'shard', so it must have no index bucket_id", name)
    end
    check_scrub(name, declared.scrub or {}, fields)
end
