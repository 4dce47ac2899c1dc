-- What a backup must know of a shard before it begins.

local own_names = require('app.extension.own_names')
local record = require('app.extension.record')

---@class BackupScope
---@field undeclared string[] the spaces that it would miss
---@field migration? string the extension's last
---@field buckets? integer that the shard serves; nil when embedded

---@return BackupScope
return function()
    local undeclared = {}
    for _, space in box.space._space:pairs(box.schema.SYSTEM_ID_MAX, { iterator = 'GT' }) do
        if not own_names.is_known_space(space.name) and box.space.burrow_extension_spaces:get(space.name) == nil then
            table.insert(undeclared, space.name)
        end
    end
    local buckets = box.space._bucket and box.space._bucket.index.status:count('active')
    return { undeclared = undeclared, migration = record.last_migration(), buckets = buckets }
end
