-- Searches work in short slices, and only one slice runs in each round of the event loop. So however many searches
-- there are, and however long, any other call waits for one slice at most.

local clock = require('clock')
local fiber = require('fiber')

-- A router waits a second for a shard. A search that takes longer says how far it has come, and is called again.
local CALL_SECONDS = 0.3

local slices = { ROWS = 400 }

local turn = fiber.channel(1)

---@param work fun(): any
---@return any
local function work_and_yield(work)
    local result = work()
    fiber.yield()
    return result
end

---@generic Result
---@param work fun(): Result it reads `ROWS` rows, or takes as long
---@return Result
function slices.run(work)
    turn:put(true)
    local ran, result = pcall(work_and_yield, work)
    turn:get()
    if not ran then
        error(result, 0)
    end
    return result
end

---@return fun(): boolean whether the call has had its time
function slices.timer()
    local deadline = clock.monotonic() + CALL_SECONDS
    return function()
        return clock.monotonic() > deadline
    end
end

return slices
