-- Splits a compact JSON object into its members, and decodes no value.

local QUOTE, BACKSLASH, COMMA = ('"\\,'):byte(1, 3)
local OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY = ('{}[]'):byte(1, 4)

---@param text string
---@param position integer of the opening quote
---@return integer position of the closing quote
local function end_of_string(text, position)
    while true do
        position = position + 1
        local byte = assert(text:byte(position), 'unterminated JSON string')
        if byte == QUOTE then
            return position
        elseif byte == BACKSLASH then
            position = position + 1
        end
    end
end

---@param text string
---@param position integer of the value's first byte
---@return integer position of the comma or brace that follows the value
local function end_of_value(text, position)
    local depth = 0
    while true do
        local byte = assert(text:byte(position), 'unterminated JSON object')
        if depth == 0 and (byte == COMMA or byte == CLOSE_OBJECT) then
            return position
        elseif byte == QUOTE then
            position = end_of_string(text, position)
        elseif byte == OPEN_OBJECT or byte == OPEN_ARRAY then
            depth = depth + 1
        elseif byte == CLOSE_OBJECT or byte == CLOSE_ARRAY then
            depth = depth - 1
        end
        position = position + 1
    end
end

---@param object string
---@return string[] names in order, with their quotes
---@return table<string, string> values
return function(object)
    local names, values = {}, {}
    local position = 2
    while position < #object do
        local name_end = end_of_string(object, position)
        local value_end = end_of_value(object, name_end + 2)
        local name = object:sub(position, name_end)
        table.insert(names, name)
        values[name] = object:sub(name_end + 2, value_end - 1)
        position = value_end + 1
    end
    return names, values
end
