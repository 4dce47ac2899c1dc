local access = require('app.access')
local api = require('app.router.api')
local vshard_backend = require('app.router.vshard_backend')

local for_service, for_back_end = api.publish(vshard_backend)

return {
    role_name = 'app.roles.router',
    dependencies = { 'cartridge.roles.vshard-router' },

    ---@param options {is_master: boolean}
    apply_config = function(_, options)
        if options.is_master then
            access.restrict_public()
            access.grant_procedures(for_service, for_back_end)
        end
        return true
    end,
}
