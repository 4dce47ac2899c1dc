-- What `burrow backup --scrub` needs to know of the declarations. The command does the scrubbing.

local extension = require('app.extension.record')
local spaces = require('app.storage.spaces')
local user_kind = require('app.storage.owners').user

---@class Scrub the fields of a space, by what becomes of them. One that is not named is scrambled
---@field keep? string[] they say nothing of a person, and let nobody in
---@field omit? string[] they must be nullable
---@field login? string[] each login gets one stand-in, wherever it stands
---@field password? string[] the hash of a password that nobody knows
---@field json? string[] JSON text, whose values are scrambled
---@field profile? string[] the same, but by the profile schema

--- Rows are found and joined by these, so each of their values must get one stand-in, and no other value the same.
---@param space box.space
---@param key string?
---@return string[]
local function identifiers_of(space, key)
    local names, format = { key }, space:format()
    for id, index in pairs(space.index) do
        for _, part in ipairs(type(id) == 'number' and index.parts or {}) do
            names[#names + 1] = (format[part.fieldno] or {}).name
        end
    end
    return names
end

--- Those of Burrow's that say how they are scrubbed, and all of the extension's.
---@return {spaces: table<string, {rules: Scrub, owner: string, key?: string, identifiers?: string[]}>}
return function()
    local described = { [user_kind.space] = { rules = user_kind.scrub, owner = 'user' } }
    for name, declared in pairs(spaces) do
        if declared.scrub ~= nil then
            local key = type(declared.key) == 'string' and declared.key or nil
            described[name] = { rules = declared.scrub, owner = declared.owner, key = key }
        end
    end
    for name, declared in pairs(extension.spaces()) do
        local rules = setmetatable(declared.scrub or {}, { __serialize = 'map' })
        local identifiers = identifiers_of(box.space[name], declared.key)
        described[name] = { rules = rules, owner = declared.owner, key = declared.key, identifiers = identifiers }
    end
    return { spaces = described }
end
