-- A lane for each task. The tasks that are queued already have none, which is the ordinary lane.

local FIELDS_OF_EARLIER_TASKS = 7

local function up()
    local tasks = box.space.tasks
    local format = tasks:format()
    format[FIELDS_OF_EARLIER_TASKS + 1] = { name = 'lane', type = 'string', is_nullable = true }
    tasks:format(format)

    tasks:create_index('lane', {
        parts = { { 'kind', 'string' }, { 'lane', 'string', is_nullable = true }, { 'due_at', 'unsigned' } },
        unique = false,
        if_not_exists = true,
    })
    if tasks.index.kind ~= nil then
        tasks.index.kind:drop()
    end
end

return { up = up }
