-- Each copy of the service may be 30 s off.
local MAX_SKEW_MS = 60 * 1000

--- Such a time is from a clock that has since been set back. A wait that began then would last until it is back there.
---@param time integer
---@param now integer
---@return boolean
return function(time, now)
    return time > now + MAX_SKEW_MS
end
