-- Puts a call at the start of each loop and function of some Lua, and leaves every line where it was.
-- A hook of the VM would do the same, but compiled code ignores it, and from Tarantool 2.11 it slows all code tenfold.

---@param text string
---@param start integer of a quote
---@return integer the place of the quote that closes it
local function end_of_quoted(text, start)
    local place, stops = start, '[\\' .. text:sub(start, start) .. ']'
    repeat
        place = text:find(stops, place + 1)
        local is_escape = text:sub(place, place) == '\\'
        place = is_escape and place + 1 or place
    until not is_escape
    return place
end

---@param text string
---@param start integer
---@return integer the last place of the word, string, comment or sign that starts there
local function end_of_token(text, start)
    local level = text:match('^%[(=*)%[', start) or text:match('^%-%-%[(=*)%[', start)
    if level ~= nil then
        return (select(2, text:find(']' .. level .. ']', start, true)))
    elseif text:find('^["\']', start) then
        return end_of_quoted(text, start)
    end
    local _, end_of_comment = text:find('^%-%-[^\r\n]*', start)
    local _, end_of_word = text:find('^[%w_\128-\255]+', start)
    return end_of_comment or end_of_word or start
end

---@param text string that compiles
---@param tick string the name of a global function
---@return string
return function(text, tick)
    local call, parts, start, is_in_heading = (' %s(); '):format(tick), {}, 1, false
    while start <= #text do
        local last = end_of_token(text, start)
        local token = text:sub(start, last)
        -- A word that is a keyword only before a label's name.
        if token == 'goto' and text:find('^[ \t]+[%a_]', last + 1) then
            table.insert(parts, call)
        end
        table.insert(parts, token)
        if token == 'do' or token == 'repeat' or (is_in_heading and token == ')') then
            table.insert(parts, call)
        end
        is_in_heading = token == 'function' or (is_in_heading and token ~= ')')
        start = last + 1
    end
    return table.concat(parts)
end
