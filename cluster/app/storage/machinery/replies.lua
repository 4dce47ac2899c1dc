-- The answers to some recent writes. A repeat gets the answer of its own write, whatever has happened since.

local clock = require('clock')
local refusals = require('app.storage.refusals')
local store_time = require('app.store_time')

-- The service asks once more after the deadline, to learn what became of a write.
local GRACE_MS = 5000
local SHARE_OF_MEMORY = 0.02
local FAIR_COUNT = 4

local replies = {}

--- The second half of the room is for those who have few answers in it, so that one user cannot take it all.
---@param key string
---@return boolean
local function has_room_for(key)
    -- A space's size is a 64-bit integer, which would divide with no fraction.
    local used = tonumber(box.space.replies:bsize()) / (box.cfg.memtx_memory * SHARE_OF_MEMORY)
    if used < 0.5 then
        return true
    end
    return used < 1 and #box.space.replies:select(key, { limit = FAIR_COUNT }) < FAIR_COUNT
end

---@param bucket_id integer
---@param key string
---@param request WriteRequest
---@param receipt_expires_at integer
---@param result table
function replies.keep(bucket_id, key, request, receipt_expires_at, result)
    local expires_at = receipt_expires_at
    if request.deadline ~= nil then
        local own_deadline = request.deadline - store_time.now() + clock.time() * 1000
        expires_at = math.min(expires_at, math.ceil(own_deadline + GRACE_MS))
    end
    if has_room_for(key) then
        box.space.replies:replace({ key, request.id, bucket_id, expires_at, result })
    end
end

---@param key string
---@param request WriteRequest
---@return table
function replies.recall(key, request)
    local reply = box.space.replies:get({ key, request.id })
    if reply == nil then
        refusals.raise({ code = 'overloaded', message = "The write's answer is no longer kept", maybe_applied = true })
    end
    return reply.result
end

return replies
