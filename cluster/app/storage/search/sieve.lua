-- Goes through an index, and looks at a field or for text in each row's bytes. Most rows are not wanted, and
-- Tarantool's C API passes over those in a fifth of the time that it takes to hand a row to Lua.

local ffi = require('ffi')
local msgpack = require('msgpack')
local msgpackffi = require('msgpackffi')

ffi.cdef([[
box_iterator_t *box_index_iterator(uint32_t space_id, uint32_t index_id, int type, const char *key, const char *end);
]])

local C = ffi.C
-- Several times the largest row of terms.
local BUFFER_BYTES = 2 ^ 18

-- All sieves share these, so a row is only there until the next `advance` or yield.
local tuple = ffi.new('box_tuple_t *[1]')
local buffer, size = ffi.new('char[?]', BUFFER_BYTES), 0

---@class Sieve
---@field iterator cdata
---@field key string the iterator points into it
local Sieve = {}
Sieve.__index = Sieve

---@param index box.index
---@param key any[]
---@param direction 'EQ'|'GE'|'LE'
---@return Sieve
function Sieve.new(index, key, direction)
    local packed = msgpack.encode(key)
    local start = ffi.cast('const char *', packed)
    local iterator = C.box_index_iterator(index.space_id, index.id, box.index[direction], start, start + #packed)
    if iterator == nil then
        box.error()
    end
    return setmetatable({ iterator = ffi.gc(iterator, C.box_iterator_free), key = packed }, Sieve)
end

--- After this, only `field` reads the row.
---@return boolean false at the end of the index
function Sieve:step()
    if C.box_iterator_next(self.iterator, tuple) ~= 0 then
        box.error()
    end
    return tuple[0] ~= nil
end

---@return boolean false at the end of the index
function Sieve:advance()
    if not self:step() then
        return false
    end
    size = tonumber(C.box_tuple_to_buf(tuple[0], buffer, BUFFER_BYTES))
    assert(size <= BUFFER_BYTES, 'a row of terms is too large')
    return true
end

---@param text string
---@return boolean
function Sieve.has(text)
    return C.memmem(buffer, size, text, #text) ~= nil
end

---@param texts string[]
---@return boolean
function Sieve.has_all(texts)
    for position = 1, #texts do
        if not Sieve.has(texts[position]) then
            return false
        end
    end
    return true
end

--- Call it before any other call to the store.
---@param number integer
---@return any nil if it is empty or false
function Sieve.field(number)
    local field = C.box_tuple_field(tuple[0], number - 1)
    local value = field ~= nil and msgpackffi.decode_unchecked(field) or nil
    return value ~= nil and value or nil
end

---@return any[]
function Sieve.row()
    return (msgpack.decode_unchecked(buffer + 0))
end

return Sieve
