-- Cartridge's membership binds its UDP port on every interface, and has no setting for it.

local socket = require('socket')

--- Runs `start` with wildcard binds redirected to one host.
---@param host string
---@param start fun(): any, any
---@return any, any
return function(host, start)
    local probe = socket('AF_INET', 'SOCK_DGRAM', 'udp')
    local methods = getmetatable(probe).__index
    probe:close()

    local bind = methods.bind
    methods.bind = function(self, address, port)
        if address == '0.0.0.0' or address == '::' then
            local family = address == '::' and 'AF_INET6' or 'AF_INET'
            address = assert(socket.getaddrinfo(host, port, { family = family }))[1].host
        end
        return bind(self, address, port)
    end
    local result, failure = start()
    methods.bind = bind
    return result, failure
end
