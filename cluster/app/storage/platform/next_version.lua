-- A user's version is their ETag, and the sequence of their events. It goes by the clock, since a count would start
-- again from an earlier value after a restore or a loss of writes.

local store_time = require('app.store_time')

-- Faster than one user's writes, so the version does not run ahead. Any faster, and Tarantool would decode it as cdata.
local TICKS_PER_MS = 10

---@param version integer
---@return integer
return function(version)
    return math.max(version + 1, math.floor(store_time.now() * TICKS_PER_MS))
end
