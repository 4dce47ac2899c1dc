-- A migration runs once on each shard. After a crash it may run again, hence if_not_exists.
-- Once it has been applied, leave it as it is, and add 0002_something.lua.

local function up()
    local notes = box.schema.space.create('notes', {
        if_not_exists = true,
        format = {
            { name = 'user', type = 'string' },
            { name = 'id', type = 'string' },
            { name = 'bucket_id', type = 'unsigned' },
            { name = 'text', type = 'string' },
            { name = 'created_at', type = 'unsigned' },
        },
    })
    -- With the user in the primary key, no user can name another's row.
    notes:create_index('primary', { parts = { 'user', 'id' }, if_not_exists = true })
    -- Burrow needs these two: it moves rows by the first, and deletes and backs them up by the second.
    notes:create_index('bucket_id', { parts = { 'bucket_id' }, unique = false, if_not_exists = true })
    notes:create_index('user', { parts = { 'user', 'created_at' }, unique = false, if_not_exists = true })
end

return { up = up }
