-- A procedure refuses by raising. That undoes its writes, and no caller on the way can overlook it.

local refusals = {}

---@param refusal Refusal
function refusals.raise(refusal)
    error({ refusal = refusal })
end

---@param code string
---@param message string a format for the remaining arguments
function refusals.refuse(code, message, ...)
    refusals.raise({ code = code, message = message:format(...) })
end

---@param failure any what was raised
---@return Refusal? nothing for a fault
function refusals.within(failure)
    return type(failure) == 'table' and failure.refusal or nil
end

return refusals
