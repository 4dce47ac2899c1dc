-- Stops an extension's code that runs for too long. Tarantool has one thread, so nothing else runs meanwhile.

local clock = require('clock')
local fiber = require('fiber')

local LIMIT_SECONDS = 0.25
local TICKS_PER_LOOK = 50
local MESSAGE = ('stopped after %d ms of processor time. Is this an endless loop?'):format(LIMIT_SECONDS * 1000)

local time_limit = {}

---@type table<integer, number|true> by fiber: the processor's time at the first look, once there was one
local started_at = {}
local ticks_left = TICKS_PER_LOOK

--- The extension's code calls it in each loop and function.
function time_limit.tick()
    ticks_left = ticks_left - 1
    if ticks_left > 0 then
        return
    end
    local id = fiber.id()
    if started_at[id] == true then
        started_at[id] = clock.thread()
    elseif started_at[id] ~= nil and clock.thread() - started_at[id] > LIMIT_SECONDS then
        -- The next tick raises again, so no `pcall` lets it go on.
        error(MESSAGE, 2)
    end
    ticks_left = TICKS_PER_LOOK
end

--- As `xpcall`.
---@param run function
---@param on_error fun(failure: any): any
---@return boolean
---@return any ...
function time_limit.run(run, on_error, ...)
    local id = fiber.id()
    started_at[id], ticks_left = true, TICKS_PER_LOOK
    local ran, result, second = xpcall(run, on_error, ...)
    started_at[id] = nil
    return ran, result, second
end

return time_limit
