-- Each condition of a query that has an index is a range of it, which holds all the matches in no useful order.

local fun = require('fun')
local Sieve = require('app.storage.search.sieve')
local terms = require('app.storage.search.terms')

-- The JIT compiler of Tarantool 2.6 can crash on a search, or give a wrong page.
jit.off(true, true)

local MAX_WORDS = 5
-- A user's row takes as long to read as this many rows of terms.
local COST_OF_A_USER = 5

---@class Scan
---@field advance fun(rows: integer): boolean true once it has offered every match

---@class Range
---@field has_more_than fun(rows: integer): boolean
---@field scan fun(): Scan

---@param index box.index
---@param key any
---@param iterator string
---@param offset integer
---@return box.tuple?
local function row_at(index, key, iterator, offset)
    return index:select(key, { iterator = iterator, offset = offset, limit = 1 })[1]
end

---@param name string of a field of the users space
---@return integer
local function number_of(name)
    return fun.index(name, fun.map(function(field) return field.name end, box.space.users:format()))
end

---@param matches Matches
---@param field string of the users space, and the name of its index
---@param start any
---@param iterator 'EQ'|'GE'
---@param stop integer? the first value that is beyond the range
---@return Range
local function of_field(matches, field, start, iterator, stop)
    local index = box.space.users.index[field]
    local number, key_number, login_number = number_of(field), number_of('key'), number_of('login_key')
    local function is_inside(value)
        return stop == nil or value < stop
    end
    local function scan()
        local sieve = Sieve.new(index, { start }, iterator)
        local function advance(rows)
            while rows > 0 do
                if not (sieve:step() and is_inside(Sieve.field(number))) then
                    return true
                end
                local key = Sieve.field(key_number)
                rows = rows - matches:offer_key(Sieve.field(login_number) or key, key)
            end
            return false
        end
        return { advance = advance }
    end
    return {
        has_more_than = function(rows)
            local user = row_at(index, start, iterator, math.floor(rows / COST_OF_A_USER))
            return user ~= nil and is_inside(user[number])
        end,
        scan = scan,
    }
end

--- It ends at a row that lacks the word. To go a little beyond the range does no harm.
---@param matches Matches
---@param word string
---@return Scan
local function scan_word(matches, word)
    local sieve = Sieve.new(box.space.burrow_search_terms.index.term, { word }, 'GE')
    local function advance(rows)
        while rows > 0 do
            if not (sieve:advance() and Sieve.has(word)) then
                return true
            end
            rows = rows - matches:offer_terms()
        end
        return not terms.match(Sieve.row()[terms.TERMS], { word })
    end
    return { advance = advance }
end

---@param matches Matches
---@param word string
---@return Range
local function of_word(matches, word)
    return {
        -- A user beyond the range may have the word too. The range is then taken for larger, which only costs time.
        has_more_than = function(rows)
            local row = row_at(box.space.burrow_search_terms.index.term, word, 'GE', rows)
            return row ~= nil and terms.match(row[terms.TERMS], { word })
        end,
        scan = function()
            return scan_word(matches, word)
        end,
    }
end

---@param words string[]
---@return string[] the likeliest to be rare
local function longest_of(words)
    local sorted = table.copy(words)
    table.sort(sorted, function(a, b)
        return #a > #b
    end)
    return { unpack(sorted, 1, math.min(#sorted, MAX_WORDS)) }
end

---@param matches Matches
---@return Range[]
return function(matches)
    local query, ranges = matches.query, {}
    for _, field in ipairs({ 'uuid', 'email' }) do
        ranges[#ranges + 1] = query[field] and of_field(matches, field, query[field], 'EQ')
    end
    for _, word in ipairs(longest_of(query.words or {})) do
        ranges[#ranges + 1] = of_word(matches, word)
    end
    for _, field in ipairs({ 'created_at', 'signed_in_at' }) do
        local times = query[field]
        ranges[#ranges + 1] = times and of_field(matches, field, times.from or -2 ^ 53, 'GE', times.to)
    end
    return ranges
end
