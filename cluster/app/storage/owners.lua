-- Every kind of owner, declared once. An owner has a record, and rows in the spaces that name its kind.
-- All of them lie in the bucket of `mpcrc32(key)`, so one transaction changes them together.
-- A key is `<kind>/<name>`, so it tells its kind. Only a user's is bare: it is a login, which has no slash.

local user_record = require('app.storage.platform.user_record')

---@class OwnerKind
---@field space string of its records, which have the fields `key` (the primary key), `bucket_id` and `version`
---@field id string the record's field that no other owner has ever had, as a key may be used again
---@field describe? fun(record: box.tuple): table for its events and its download; by default the whole record
---@field name_change? fun(before: box.tuple, after: box.tuple): string? an event to send in place of `updated`
---@field scrub? Scrub of a user's record, for a backup for staging

---@type table<string, OwnerKind>
return {
    user = {
        space = 'users',
        id = 'uuid',
        describe = user_record.describe,
        name_change = user_record.name_change,
        scrub = {
            login = { 'key', 'login', 'login_key' },
            password = { 'password_hash' },
            profile = { 'profile' },
            json = { 'metadata' },
            omit = { 'import_mark' },
            keep = {
                'password_version', 'email_verified', 'created_at', 'updated_at', 'version', 'disabled', 'roles',
                'language', 'must_verify', 'expires_at', 'disabled_until', 'set_at', 'login_follows',
                'signed_in_at', 'disabled_by_expiry',
            },
        },
    },
}
