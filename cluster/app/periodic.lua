local fiber = require('fiber')
local log = require('log')

--- Repeats a step in a fiber of its own. A failure is logged when it first appears, and stops nothing.
---@param name string
---@param interval number seconds between steps
---@param step fun()
---@return fun() stop
return function(name, interval, step)
    local is_stopped = false
    fiber.new(function()
        local last_failure
        while not is_stopped do
            local ok, failure = pcall(step)
            failure = not ok and tostring(failure) or nil
            if failure ~= nil and failure ~= last_failure then
                log.warn('%s', failure)
            end
            last_failure = failure
            fiber.sleep(interval)
        end
    end):name(name, { truncate = true })
    return function()
        is_stopped = true
    end
end
