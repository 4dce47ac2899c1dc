-- Walks an index from a position. Tarantool before 2.11 can only seek a key, and rows may share one.

local key_def = require('key_def')

local paging = {}

---@param index box.index
---@return boolean
function paging.can_walk(index)
    for _, part in ipairs(index.parts) do
        if part.path ~= nil then
            return false
        end
    end
    return index.type == 'TREE' and index.func == nil
end

--- Rows with one key lie in the order of their primary keys.
---@param space box.space
---@param index box.index
---@return key_def
function paging.order_of(space, index)
    return key_def.new(index.parts):merge(key_def.new(space.index[0].parts))
end

--- Makes that order a part of the index's key, so that a walk need not pass over the rows before its position.
--- The index stays as large as it was, and answers as it did.
---@param space box.space
---@param index box.index
function paging.widen(space, index)
    if index.unique or not paging.can_walk(index) then
        return
    end
    local parts, has_field = {}, {}
    for _, source in ipairs({ index.parts, space.index[0].parts }) do
        for _, part in ipairs(source) do
            if not has_field[part.fieldno] then
                has_field[part.fieldno] = true
                local copy = table.copy(part)
                copy.field, copy.fieldno = part.fieldno, nil
                table.insert(parts, copy)
            end
        end
    end
    if #parts > #index.parts then
        index:alter({ parts = parts })
    end
end

---@class Walk
---@field key any[] the first parts of the index's key, which every row has
---@field order key_def it starts with the parts of the index
---@field after? any[] a row's key in that order
---@field is_descending? boolean

---@param index box.index
---@param walk Walk
---@return table an iterator over rows
function paging.rows(index, walk)
    if walk.after == nil then
        return index:pairs(walk.key, { iterator = walk.is_descending and 'REQ' or 'EQ' })
    end
    local own, direction = key_def.new(index.parts), walk.is_descending and -1 or 1
    local start = { unpack(walk.after, 1, #index.parts) }
    return index:pairs(start, { iterator = walk.is_descending and 'LE' or 'GE' })
        :take_while(function(row)
            return #walk.key == 0 or own:compare_with_key(row, walk.key) == 0
        end)
        :filter(function(row)
            return direction * walk.order:compare_with_key(row, walk.after) > 0
        end)
end

return paging
