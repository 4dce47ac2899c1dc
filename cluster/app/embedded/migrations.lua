-- Applies the files of migrations/ in order. In a cluster the migrations rock does this.

local fio = require('fio')

local migrations = {}

---@return box.space
local function applied_space()
    local space = box.schema.space.create('applied_migrations', {
        format = { { name = 'name', type = 'string' } },
        if_not_exists = true,
    })
    space:create_index('primary', { parts = { 'name' }, if_not_exists = true })
    return space
end

---@return string[] the names applied now
function migrations.apply_pending()
    local directory = fio.pathjoin(package.searchroot(), 'migrations')
    local applied = applied_space()
    for _, row in applied:pairs() do
        if not fio.path.exists(fio.pathjoin(directory, row.name)) then
            error(('the store was written by a later Burrow: it has the migration %s'):format(row.name), 0)
        end
    end

    local names, applied_now = fio.listdir(directory), {}
    table.sort(names)
    for _, name in ipairs(names) do
        if applied:get(name) == nil then
            dofile(fio.pathjoin(directory, name)).up()
            applied:insert({ name })
            table.insert(applied_now, name)
        end
    end
    return applied_now
end

return migrations
