local fiber = require('fiber')

--- Calls `work` for each entry in a fiber of its own, and waits for them all, or until one returns true.
---@generic K, V
---@param entries table<K, V>
---@param work fun(key: K, value: V): boolean?
return function(entries, work)
    local running, is_enough, progress = 0, false, fiber.cond()
    for key, value in pairs(entries) do
        running = running + 1
        fiber.new(function()
            local ran, result = pcall(work, key, value)
            running = running - 1
            is_enough = is_enough or (ran and result == true)
            progress:signal()
        end)
    end
    while running > 0 and not is_enough do
        progress:wait()
    end
end
