-- How much an extension may keep. A user's rows are deleted and backed up in one step, during which nothing else runs.

local capacity = require('app.storage.machinery.capacity')
local fiber = require('fiber')
local record = require('app.extension.record')
local refuse = require('app.storage.refusals').refuse

local MAX_ROWS_OF_USER = 10000
local MAX_BYTES_OF_USER = 4 * 10 ^ 6
-- The rest is for users and their sign-ins.
local MAX_SHARE_OF_MEMORY = 0.85
local COLLECTION_SECONDS = 1

local limits = {}

local collected_at = -math.huge

--- A deleted row takes its memory until Lua has collected its reference, which a quiet store may not do for long.
---@return boolean
local function is_crowded()
    if capacity.share_in_use() >= MAX_SHARE_OF_MEMORY and fiber.clock() >= collected_at + COLLECTION_SECONDS then
        collected_at = fiber.clock()
        collectgarbage()
    end
    return capacity.share_in_use() >= MAX_SHARE_OF_MEMORY
end

---@param uuid string
local function check_user(uuid)
    local rows, bytes = 0, 0
    for name in pairs(record.spaces('user')) do
        for _, row in box.space[name].index.user:pairs(uuid) do
            rows, bytes = rows + 1, bytes + row:bsize()
        end
    end
    if rows > MAX_ROWS_OF_USER or bytes > MAX_BYTES_OF_USER then
        local message = 'A user may have %d rows, of %d MB in all; this would make %d rows, of %.1f MB'
        refuse('extension:too_much_data', message, MAX_ROWS_OF_USER, MAX_BYTES_OF_USER / 10 ^ 6, rows, bytes / 10 ^ 6)
    end
end

--- A write that frees memory always passes.
---@param writes Writes
function limits.check(writes)
    if (writes.bytes > 0 and is_crowded()) or (writes.bytes >= 0 and capacity.is_full()) then
        local message = "The store's memory of %d MB has no more room for the extension's rows"
        refuse('store_full', message, box.cfg.memtx_memory / 2 ^ 20)
    end
    for uuid in pairs(writes.growing_users) do
        check_user(uuid)
    end
end

return limits
