-- The words that users are found by, their history, the last sign-in, and the reason for a ban.

local create_space = require('app.create_space')
local fun = require('fun')

local FIELDS_OF_EARLIER_USERS = 24
local HISTORY_CLASSES = { 'staff', 'back_end', 'account', 'activity', 'refusal', 'mail' }
local NEW_ADMIN_SCOPES = { 'admin:support', 'admin:users' }

local function extend_users()
    local users = box.space.users
    local format = users:format()
    format[FIELDS_OF_EARLIER_USERS + 1] = { name = 'signed_in_at', type = 'integer', is_nullable = true }
    format[FIELDS_OF_EARLIER_USERS + 2] = { name = 'disabled_reason', type = 'string', is_nullable = true }
    format[FIELDS_OF_EARLIER_USERS + 3] = { name = 'disabled_by_expiry', type = 'boolean', is_nullable = true }
    users:format(format)

    users:create_index('created_at', { parts = { 'created_at' }, unique = false, if_not_exists = true })
    users:create_index('signed_in_at', {
        parts = { { 'signed_in_at', 'integer', is_nullable = true } },
        unique = false,
        if_not_exists = true,
    })
end

--- A team may have had scopes of its own under these names. They must not open the admin API unasked.
local function mark_clients_with_new_scopes()
    for _, row in ipairs(box.space.clients:pairs():totable()) do
        local client = row.fields
        if fun.any(function(scope) return fun.index(scope, NEW_ADMIN_SCOPES) ~= nil end, client.scopes) then
            client.unconfirmed_scopes = NEW_ADMIN_SCOPES
            box.space.clients:update(row.id, { { '=', 'fields', client } })
        end
    end
end

---@param class string
local function create_history(class)
    create_space(('burrow_%s_events'):format(class), {
        { name = 'id', type = 'string' },
        { name = 'bucket_id', type = 'unsigned' },
        { name = 'user', type = 'string', is_nullable = true },
        { name = 'actor', type = 'string', is_nullable = true },
        { name = 'type', type = 'string' },
        { name = 'actor_kind', type = 'string' },
        { name = 'actor_name', type = 'string', is_nullable = true },
        { name = 'address', type = 'string', is_nullable = true },
        { name = 'request_id', type = 'string', is_nullable = true },
        { name = 'details', type = 'map', is_nullable = true },
    }, {
        { name = 'primary', parts = { 'id', 'bucket_id' }, unique = true },
        { name = 'bucket_id', parts = { 'bucket_id' } },
        { name = 'user', parts = { { 'user', 'string', is_nullable = true }, { 'id', 'string' } } },
        { name = 'actor', parts = { { 'actor', 'string', is_nullable = true }, { 'id', 'string' } } },
    })
end

local function create_spaces()
    for _, class in ipairs(HISTORY_CLASSES) do
        create_history(class)
    end
    create_space('burrow_search_terms', {
        { name = 'bucket_id', type = 'unsigned' },
        { name = 'login_key', type = 'string' },
        { name = 'edition', type = 'unsigned' },
        { name = 'terms', type = 'array' },
        { name = 'home', type = 'string', is_nullable = true },
    }, {
        { name = 'bucket_id', parts = { 'bucket_id', 'login_key' }, unique = true },
        { name = 'login', parts = { 'edition', 'login_key' } },
        { name = 'term', parts = { { 'terms', 'string', path = '[*]' } } },
    })
    create_space('burrow_settings', {
        { name = 'name', type = 'string' },
        { name = 'set_at', type = 'unsigned' },
        { name = 'value', type = 'map' },
    }, {
        { name = 'primary', parts = { 'name' }, unique = true },
    })
end

local function up()
    extend_users()
    box.atomic(mark_clients_with_new_scopes)
    box.atomic(create_spaces)
end

return { up = up }
