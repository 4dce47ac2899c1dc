-- What a store knows of its extension, and the answers that are kept under an Idempotency-Key.

local create_space = require('app.create_space')

local function up()
    create_space('burrow_extension_migrations', {
        { name = 'name', type = 'string' },
        { name = 'checksum', type = 'string' },
    }, {
        { name = 'primary', parts = { 'name' }, unique = true },
    })

    create_space('burrow_extension_spaces', {
        { name = 'name', type = 'string' },
        { name = 'declaration', type = 'map' },
    }, {
        { name = 'primary', parts = { 'name' }, unique = true },
    })

    create_space('burrow_idempotency_keys', {
        { name = 'user_key', type = 'string' },
        { name = 'name', type = 'string' },
        { name = 'bucket_id', type = 'unsigned' },
        { name = 'position', type = 'unsigned' },
        { name = 'bytes_before', type = 'unsigned' },
        { name = 'expires_at', type = 'unsigned' },
        { name = 'fingerprint', type = 'string' },
        { name = 'result', type = 'string' },
    }, {
        { name = 'primary', parts = { 'user_key', 'name' }, unique = true },
        { name = 'bucket_id', parts = { 'bucket_id' } },
        { name = 'user', parts = { 'user_key', 'position' }, unique = true },
        { name = 'expiry', parts = { 'expires_at' } },
    })
end

return { up = up }
