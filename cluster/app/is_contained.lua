--- Whether all that the first has is in the second, at any depth.
---@param part any
---@param whole any
---@return boolean
local function is_contained(part, whole)
    if type(part) ~= 'table' or type(whole) ~= 'table' then
        return part == whole
    end
    for name, value in pairs(part) do
        if not is_contained(value, whole[name]) then
            return false
        end
    end
    return true
end

return is_contained
