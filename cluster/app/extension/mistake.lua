--- Raises a message for the extension's author, with no place in Burrow's own code.
---@param message string a format for the remaining arguments
return function(message, ...)
    error(message:format(...), 0)
end
