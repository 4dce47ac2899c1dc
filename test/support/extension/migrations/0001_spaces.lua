local function create(name, format, indexes)
    local space = box.schema.space.create(name, { format = format, if_not_exists = true })
    for position, index in ipairs(indexes) do
        space:create_index(index[1], { parts = index[2], unique = position == 1, if_not_exists = true })
    end
end

return {
    up = function()
        create('pets', {
            { 'id', 'string' }, { 'bucket_id', 'unsigned' }, { 'user', 'string' }, { 'species', 'string' },
            { 'odd', 'any', is_nullable = true },
        }, {
            { 'primary', { 'id' } }, { 'bucket_id', { 'bucket_id' } }, { 'user', { 'user' } },
            { 'species', { { 'species', 'string', collation = 'unicode_ci' } } },
        })
        -- Named like a field of a user.
        create('roles', {
            { 'user', 'string' }, { 'bucket_id', 'unsigned' }, { 'points', 'unsigned' },
        }, {
            { 'user', { 'user' } }, { 'bucket_id', { 'bucket_id' } },
        })
        create('slots', {
            { 'clinic', 'unsigned' }, { 'number', 'unsigned' }, { 'bucket_id', 'unsigned' }, { 'town', 'string' },
            { 'fee', 'number', is_nullable = true },
        }, {
            { 'primary', { 'clinic', 'number' } }, { 'bucket_id', { 'bucket_id' } }, { 'town', { 'town' } },
            { 'fee', { { 'fee', 'number', is_nullable = true } } },
        })
        create('scratch', { { 'name', 'string' } }, { { 'primary', { 'name' } } })
    end,
}
