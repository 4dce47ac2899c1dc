-- Burrow's own spaces and the extension's, as one list.

local extension = require('app.extension.record')
local spaces = require('app.storage.spaces')

local declarations = {}

---@param name string
---@return Space?
function declarations.get(name)
    return spaces[name] or extension.space(name)
end

---@param name string
---@return boolean
function declarations.is_of_extension(name)
    return spaces[name] == nil and extension.space(name) ~= nil
end

---@type table<string, table<string, Space>> by the owner
local own_spaces = setmetatable({}, {
    __index = function(known, owner)
        known[owner] = {}
        for name, declared in pairs(spaces) do
            if declared.owner == owner or (declared.owner == 'any' and owner ~= 'nobody') then
                known[owner][name] = declared
            end
        end
        return known[owner]
    end,
})

declarations.own_spaces = own_spaces

---@param owner string a kind in owners.lua, or `nobody`
---@return table<string, Space>
function declarations.of(owner)
    local all = extension.spaces(owner)
    for name, declared in pairs(own_spaces[owner]) do
        all[name] = declared
    end
    return all
end

return declarations
