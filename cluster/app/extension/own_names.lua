-- The names that an extension cannot have. Each new space and procedure of Burrow's begins with `burrow_`, so no
-- upgrade takes a name from an extension.

local owners = require('app.storage.owners')
local spaces = require('app.storage.spaces')

local OTHERS = { applied_migrations = true }
for _, owner in pairs(owners) do
    OTHERS[owner.space] = true
end

local own_names = { PREFIX = 'burrow_' }

--- Whether it is Burrow's today, or Tarantool's or a rock's.
---@param name string
---@return boolean
function own_names.is_known_space(name)
    return name:startswith('_') or spaces[name] ~= nil or OTHERS[name] ~= nil
end

---@param name string
---@return boolean
function own_names.has_space(name)
    return name:startswith(own_names.PREFIX) or own_names.is_known_space(name)
end

return own_names
