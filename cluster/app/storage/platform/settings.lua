-- The few of the service's settings that a shard needs by itself. The copy of the service that started last holds.

local digest = require('digest')
local is_in_future = require('app.storage.platform.is_in_future')
local store_time = require('app.store_time')

local NAME = 'service'
local VALUE = 3

-- OpenID Connect's claims for names, and how other systems spell them.
local NAME_FIELDS = {
    'name', 'given_name', 'middle_name', 'family_name', 'nickname', 'preferred_username',
    'first_name', 'last_name', 'firstName', 'lastName', 'displayName',
}

local settings = {}

---@class ShardSettings
---@field search_fields? string[] of the profile, with dots between the steps of a path
---@field event_retention? integer milliseconds. Until the service has told it, no event is too old

---@return ShardSettings
function settings.get()
    local row = box.space.burrow_settings:get(NAME)
    return row and row[VALUE] or {}
end

---@param fields string[]
---@return integer
local function edition_of(fields)
    return digest.crc32(table.concat(fields, ','))
end

local DEFAULT_EDITION = edition_of(NAME_FIELDS)

---@return string[] fields
---@return integer edition it tells terms that were made from other fields
function settings.search_fields()
    local fields = settings.get().search_fields
    if fields == nil then
        return NAME_FIELDS, DEFAULT_EDITION
    end
    return fields, edition_of(fields)
end

---@param args {set_at: integer, search_fields?: string[], event_retention: integer}
---@return {is_taken: boolean} false if a later copy's settings hold
function settings.set(args)
    local row = box.space.burrow_settings:get(NAME)
    local is_later = row == nil or row.set_at < args.set_at or is_in_future(row.set_at, store_time.now())
    local is_same = row ~= nil
        and row.value.event_retention == args.event_retention
        and edition_of(row.value.search_fields or NAME_FIELDS) == edition_of(args.search_fields or NAME_FIELDS)
    if is_later and not is_same then
        local value = { search_fields = args.search_fields, event_retention = args.event_retention }
        box.space.burrow_settings:replace({ NAME, args.set_at, value })
    end
    return { is_taken = is_later or is_same }
end

return settings
