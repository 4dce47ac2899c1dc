-- Who may do what in the database.

local SERVICE_ROLE = 'burrow_service'

local access = {}

--- Tarantool lets everyone, guests too, write collations and run any Lua through the function LUA.
function access.restrict_public()
    if box.schema.func.exists('LUA') then
        box.schema.role.revoke('public', 'execute', 'function', 'LUA', { if_exists = true })
    end
    box.schema.role.revoke('public', 'write', 'space', '_collation', { if_exists = true })
end

--- The functions run with their owner's rights, so that their caller needs none on any space.
---@param names string[]
function access.grant_procedures(names)
    box.schema.role.create(SERVICE_ROLE, { if_not_exists = true })
    for _, name in ipairs(names) do
        box.schema.func.create(name, { setuid = true, if_not_exists = true })
        box.schema.role.grant(SERVICE_ROLE, 'execute', 'function', name, { if_not_exists = true })
    end
end

---@param username string
---@param password string
function access.ensure_service_user(username, password)
    assert(username ~= 'admin' and username ~= 'guest', 'the service needs a database user of its own')
    box.schema.user.create(username, { if_not_exists = true })
    box.schema.user.passwd(username, password)
    box.schema.user.grant(username, 'execute', 'role', SERVICE_ROLE, { if_not_exists = true })
end

return access
