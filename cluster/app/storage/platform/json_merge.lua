-- JSON Merge Patch (RFC 7396) on text. Values are never decoded, so long numbers, the order of members and
-- empty objects come through untouched. Both inputs are compact JSON, with equal names spelled alike.

local members_of = require('app.storage.platform.json_members')

local OPEN_OBJECT = ('{'):byte()

---@param text string?
---@return boolean
local function is_object(text)
    return text ~= nil and text:byte(1) == OPEN_OBJECT
end

---@param target string?
---@param patch string
---@return string
local function merge(target, patch)
    if not is_object(patch) then
        return patch
    end
    local names, values = members_of(is_object(target) and target or '{}')
    local patched_names, patches = members_of(patch)
    for _, name in ipairs(patched_names) do
        if values[name] == nil then
            table.insert(names, name)
        end
        values[name] = patches[name] ~= 'null' and merge(values[name], patches[name]) or nil
    end

    local members = {}
    for _, name in ipairs(names) do
        if values[name] ~= nil then
            table.insert(members, name .. ':' .. values[name])
        end
    end
    return '{' .. table.concat(members, ',') .. '}'
end

return merge
