-- An unfinished restore, webhooks that are paused or slowed, an import's events, and a queue for each kind of task.

local create_space = require('app.create_space')

local FIELDS_OF_EARLIER_SUBSCRIPTIONS = 5
local FIELDS_OF_EARLIER_DELIVERIES = 9

local function extend_subscriptions()
    local format = box.space.subscriptions:format()
    format[FIELDS_OF_EARLIER_SUBSCRIPTIONS + 1] = { name = 'holds', type = 'map', is_nullable = true }
    box.space.subscriptions:format(format)
end

local function extend_deliveries()
    local deliveries = box.space.deliveries
    local format = deliveries:format()
    format[FIELDS_OF_EARLIER_DELIVERIES + 1] = { name = 'is_bulk', type = 'boolean', is_nullable = true }
    deliveries:format(format)

    deliveries:create_index('lane', {
        parts = { { 'is_bulk', 'boolean', is_nullable = true }, { 'webhook', 'string' }, { 'due_at', 'unsigned' } },
        unique = false,
        if_not_exists = true,
    })
    deliveries:create_index('time', {
        parts = { { 'webhook', 'string' }, { 'event', 'unsigned', path = 'time' } },
        unique = false,
        if_not_exists = true,
    })
end

local function up()
    -- Not sharded: each shard has its own.
    create_space('shard_facts', {
        { name = 'name', type = 'string' },
        { name = 'time', type = 'unsigned' },
    }, { { name = 'primary', parts = { 'name' }, unique = true } })

    extend_subscriptions()
    extend_deliveries()
    box.space.tasks:create_index('kind', { parts = { 'kind', 'due_at' }, unique = false, if_not_exists = true })
end

return { up = up }
