---@param name string
---@param format table[]
---@param indexes table<string, string[]> the parts of each, by its name
local function create(name, format, indexes)
    local space = box.schema.space.create(name, { format = format, if_not_exists = true })
    space:create_index('primary', { parts = indexes.primary, if_not_exists = true })
    for index, parts in pairs(indexes) do
        space:create_index(index, { parts = parts, unique = false, if_not_exists = true })
    end
end

local function up()
    create('pets', {
        { name = 'user', type = 'string' },
        { name = 'id', type = 'string' },
        { name = 'bucket_id', type = 'unsigned' },
        { name = 'name', type = 'string' },
        { name = 'species', type = 'string' },
    }, {
        primary = { 'user', 'id' },
        bucket_id = { 'bucket_id' },
        user = { 'user', 'name' },
    })

    create('visits', {
        { name = 'user', type = 'string' },
        { name = 'id', type = 'string' },
        { name = 'bucket_id', type = 'unsigned' },
        { name = 'pet', type = 'string' },
        { name = 'vet', type = 'string' },
        { name = 'day', type = 'string' },
    }, {
        primary = { 'user', 'id' },
        bucket_id = { 'bucket_id' },
        user = { 'user', 'pet', 'day' },
        vet = { 'vet', 'day' },
    })

    create('vets', {
        { name = 'id', type = 'string' },
        { name = 'bucket_id', type = 'unsigned' },
        { name = 'name', type = 'string' },
    }, {
        primary = { 'id' },
        bucket_id = { 'bucket_id' },
        name = { 'name' },
    })
end

return { up = up }
