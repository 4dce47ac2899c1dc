-- Tarantool runs every call that has come in before it looks at the network again. So calls that may be long take
-- turns: once they have had their share of one round of the event loop, the rest wait for the next.

local clock = require('clock')
local fiber = require('fiber')

local SHARE_SECONDS = 0.02
-- After a round as long as this, the others get as long again. Replication needs several rounds for each write.
local LONG_ROUND_SECONDS = 0.1
local PATIENCE_SECONDS = 1
local PAUSE_SECONDS = 0.001

local turns = {}

local round, spent, resting_until = 0, 0, 0

---@return boolean
function turns.is_open()
    -- It stands still during a round.
    local now = fiber.clock()
    if now ~= round then
        if spent > LONG_ROUND_SECONDS then
            resting_until = round + 2 * spent
        end
        round, spent = now, 0
    end
    return spent < SHARE_SECONDS and now >= resting_until
end

---@return boolean false if the turn has not come in time
function turns.wait()
    local deadline = fiber.clock() + PATIENCE_SECONDS
    while not turns.is_open() do
        if fiber.clock() > deadline then
            return false
        end
        fiber.sleep(PAUSE_SECONDS)
    end
    return true
end

---@param started_at number
---@param started_in number the round
---@param ran boolean
---@param result any
---@return any
local function count(started_at, started_in, ran, result)
    -- Time in which it has let others run is not its own.
    if fiber.clock() == started_in then
        spent = spent + clock.monotonic() - started_at
    end
    if not ran then
        error(result, 0)
    end
    return result
end

---@param action fun(bucket_id: integer, args: table): any
---@return fun(bucket_id: integer, args: table): any the same, with its time counted
function turns.timed(action)
    return function(bucket_id, args)
        return count(clock.monotonic(), fiber.clock(), pcall(action, bucket_id, args))
    end
end

return turns
