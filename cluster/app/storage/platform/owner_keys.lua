-- What a key tells of its owner.

local owners = require('app.storage.owners')
local portable = require('app.storage.platform.portable')

local owner_keys = {}

---@param key string
---@return string a name in owners.lua
function owner_keys.kind_of(key)
    local prefix = key:match('^([%l_]+)/')
    return owners[prefix] and prefix or 'user'
end

---@param key string
---@return box.tuple?
function owner_keys.record_of(key)
    return box.space[owners[owner_keys.kind_of(key)].space]:get(key)
end

---@param record box.tuple
---@return table as events and the download have it
function owner_keys.describe(record)
    local describe = owners[owner_keys.kind_of(record.key)].describe or portable.plain_fields_of
    return describe(record)
end

return owner_keys
