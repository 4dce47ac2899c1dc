-- What a backup must know of a shard before it begins.

local own_names = require('app.extension.own_names')
local record = require('app.extension.record')

---@return {undeclared: string[], migration?: string} the spaces that it would miss, and the extension's last migration
return function()
    local undeclared = {}
    for _, space in box.space._space:pairs(box.schema.SYSTEM_ID_MAX, { iterator = 'GT' }) do
        if not own_names.has_space(space.name) and box.space.burrow_extension_spaces:get(space.name) == nil then
            table.insert(undeclared, space.name)
        end
    end
    return { undeclared = undeclared, migration = record.last_migration() }
end
