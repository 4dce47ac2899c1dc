--- A bucket on its way has its rows on two shards.
---@param bucket_id integer
---@return boolean
return function(bucket_id)
    if box.space._bucket == nil then
        return true
    end
    local status = (box.space._bucket:get(bucket_id) or {}).status
    return status == 'active' or status == 'pinned'
end
