-- A stream gives a position and a row at each call, and nothing at its end. Unlike a loop, it can be left and resumed.

local streams = {}

---@alias Stream fun(): string?, box.tuple?

---@param rows table from `index:pairs`
---@return fun(): box.tuple?
function streams.rows_of(rows)
    local generate, parameter, state = rows:unwrap()
    return function()
        local row
        if state ~= nil then
            state, row = generate(parameter, state)
        end
        return row
    end
end

---@param all Stream[] each in the order of `precedes`
---@param precedes fun(a: string, b: string): boolean
---@return Stream
function streams.merge(all, precedes)
    local positions, rows = {}, {}
    for place, stream in ipairs(all) do
        positions[place], rows[place] = stream()
    end
    return function()
        local first
        for place = 1, #all do
            if positions[place] ~= nil and (first == nil or precedes(positions[place], positions[first])) then
                first = place
            end
        end
        if first == nil then
            return nil
        end
        local position, row = positions[first], rows[first]
        positions[first], rows[first] = all[first]()
        return position, row
    end
end

return streams
