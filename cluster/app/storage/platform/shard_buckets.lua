-- What a call on a whole shard must know of its buckets.

local shard_buckets = {}

--- Then the shard has the rows of its own buckets, and no others.
---@return boolean
function shard_buckets.are_at_rest()
    local buckets = box.space._bucket
    if buckets == nil or buckets:len() == 0 then
        return true
    end
    return buckets.index.status:min().status == 'active' and buckets.index.status:max().status == 'active'
end

---@return integer? that this shard has any rows of; nil when embedded
function shard_buckets.count()
    return box.space._bucket and box.space._bucket:len()
end

--- For a search that lets others run meanwhile.
---@param action fun(args: table): table
---@return fun(args: table): table the same, whose result also has `buckets`, and `is_at_rest` if none has moved
function shard_buckets.watching(action)
    return function(args)
        local count, was_at_rest = shard_buckets.count(), shard_buckets.are_at_rest()
        local result = action(args)
        result.buckets = shard_buckets.count()
        result.is_at_rest = was_at_rest and shard_buckets.are_at_rest() and count == result.buckets
        return result
    end
end

return shard_buckets
