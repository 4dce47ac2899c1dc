-- Stops an extension's code that runs for too long. Tarantool has one thread, so nothing else runs meanwhile.

local clock = require('clock')
local fiber = require('fiber')
local modules = require('app.extension.modules')

local LIMIT_SECONDS = 0.25
local INSTRUCTIONS_PER_LOOK = 1000

---@type table<integer, number|true> by fiber: the processor's time at the first look, once there was one
local started_at = {}
local watched = 0

local function look()
    local id = fiber.id()
    if started_at[id] == true then
        started_at[id] = clock.thread()
    elseif started_at[id] ~= nil and clock.thread() - started_at[id] > LIMIT_SECONDS then
        -- From now on at each instruction, so that no `pcall` lets it go on. Other code is never cut off halfway.
        debug.sethook(look, '', 1)
        if modules.is_own(debug.getinfo(2, 'S').source) then
            error(('stopped after %d ms of processor time. Is this an endless loop?'):format(LIMIT_SECONDS * 1000), 2)
        end
    end
end

--- As `xpcall`.
---@param run function
---@param on_error fun(failure: any): any
---@return boolean
---@return any ...
return function(run, on_error, ...)
    local id = fiber.id()
    started_at[id], watched = true, watched + 1
    debug.sethook(look, '', INSTRUCTIONS_PER_LOOK)
    local ran, result, second = xpcall(run, on_error, ...)
    started_at[id], watched = nil, watched - 1
    if watched == 0 then
        debug.sethook()
    end
    return ran, result, second
end
