local digest = require('digest')
local msgpack = require('msgpack')

--- vshard's `mpcrc32`, which the embedded store has no rock for.
---@param key string|integer
---@return integer
return function(key)
    return digest.crc32(type(key) == 'string' and key or msgpack.encode(key))
end
