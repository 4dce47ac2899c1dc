-- Whether a row lies in the bucket that its user or its key gives it. Any other would be missed by a deletion or a
-- search, or be lost when its bucket moves.

local fiber = require('fiber')
local hash_of_key = require('app.storage.platform.hash_of_key')
local is_own_bucket = require('app.storage.platform.is_own_bucket')
local state = require('app.extension.state')

local ROWS_PER_TURN = 1000

local placement = {}

---@param bucket_id integer
---@param uuid string
---@return box.tuple?
function placement.find_user(bucket_id, uuid)
    for _, user in ipairs(box.space.users.index.uuid:select(uuid, { limit = 8 })) do
        if user.bucket_id == bucket_id then
            return user
        end
    end
end

---@param declared Space
---@param row box.tuple
---@return boolean
function placement.is_right(declared, row)
    if declared.owner == 'user' then
        return type(row.user) == 'string' and placement.find_user(row.bucket_id, row.user) ~= nil
    end
    return hash_of_key(row[declared.key]) % state.bucket_count + 1 == row.bucket_id
end

--- Others run meanwhile.
---@param space box.space
---@param declared Space
---@return boolean
function placement.has_stray_row(space, declared)
    local count = 0
    for _, row in space.index.bucket_id:pairs() do
        -- vshard is still clearing away those of a bucket that has left.
        local is_leftover = not is_own_bucket(row.bucket_id) and box.space._bucket:get(row.bucket_id) ~= nil
        if not is_leftover and not (is_own_bucket(row.bucket_id) and placement.is_right(declared, row)) then
            return true
        end
        count = count + 1
        if count % ROWS_PER_TURN == 0 then
            fiber.yield()
        end
    end
    return false
end

return placement
