---@class Refusal
---@field code string the service decides by it
---@field message string
---@field wait_ms? integer with `throttled`
---@field maybe_applied? boolean the write may have been carried out all the same

--- What a call returns in place of a result.
---@param code string
---@param message string a format for the remaining arguments
---@return nil
---@return Refusal
return function(code, message, ...)
    return nil, { code = code, message = message:format(...) }
end
