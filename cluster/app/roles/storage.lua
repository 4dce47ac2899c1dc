local access = require('app.access')
local shard_api = require('app.cartridge.shard_api')
local sweeper = require('app.storage.sweeper')

local stop_sweeper

return {
    role_name = 'app.roles.storage',
    dependencies = { 'cartridge.roles.vshard-storage' },

    init = function()
        rawset(_G, 'burrow_storage', shard_api)
        stop_sweeper = sweeper.start(function()
            return not box.info.ro
        end)
        return true
    end,

    ---@param options {is_master: boolean}
    apply_config = function(_, options)
        if options.is_master then
            access.restrict_public()
        end
        return true
    end,

    stop = function()
        stop_sweeper()
    end,
}
