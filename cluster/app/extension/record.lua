-- What the store itself remembers of its extension. Deletion, backup and the download go by this, and not by init.lua,
-- so they stay whole on an instance that has an older extension or none.

local is_contained = require('app.is_contained')

local record = {}

---@return string?
function record.last_migration()
    local applied = box.space.burrow_extension_migrations
    local last = applied and applied.index.primary and applied.index.primary:max()
    return last and last.name
end

---@param name string
---@return Space? if it was ever declared, and a migration has made it
function record.space(name)
    local row = box.space.burrow_extension_spaces:get(name)
    local space = row and box.space[name]
    return space and space.index[0] and row.declaration
end

---@param owner string? only those of this kind of owner
---@return table<string, Space>
function record.spaces(owner)
    local found, declared = {}, box.space.burrow_extension_spaces
    if declared == nil or declared.index.primary == nil or declared:len() == 0 then
        return found
    end
    for _, row in declared:pairs() do
        local declaration = record.space(row.name)
        if declaration ~= nil and (owner == nil or declaration.owner == owner) then
            found[row.name] = declaration
        end
    end
    return found
end

--- It writes only what has changed, so that a store with a full disk still starts.
---@param name string
---@param declaration Space
function record.declare(name, declaration)
    local row = box.space.burrow_extension_spaces:get(name)
    local stored = row and row.declaration
    if not (is_contained(stored, declaration) and is_contained(declaration, stored)) then
        box.space.burrow_extension_spaces:replace({ name, declaration })
    end
end

return record
