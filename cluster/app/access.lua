-- Who may do what in the database.

local SERVICE_ROLE = 'burrow_service'
local BACK_END_ROLE = 'burrow_back_end'

local access = {}

--- Tarantool lets everyone, guests too, write collations and run any Lua through the function LUA.
function access.restrict_public()
    if box.schema.func.exists('LUA') then
        box.schema.role.revoke('public', 'execute', 'function', 'LUA', { if_exists = true })
    end
    box.schema.role.revoke('public', 'write', 'space', '_collation', { if_exists = true })
end

--- The functions run with their owner's rights, so that their caller needs none on any space.
---@param role string
---@param names string[]
local function grant(role, names)
    box.schema.role.create(role, { if_not_exists = true })
    for _, name in ipairs(names) do
        box.schema.func.create(name, { setuid = true, if_not_exists = true })
        box.schema.role.grant(role, 'execute', 'function', name, { if_not_exists = true })
    end
end

---@param for_service string[]
---@param for_back_end string[]
function access.grant_procedures(for_service, for_back_end)
    grant(SERVICE_ROLE, for_service)
    grant(BACK_END_ROLE, for_back_end)
end

---@param role string
---@return table<string, true>
local function holders_of(role)
    local names = {}
    for _, privilege in box.space._priv.index.object:pairs({ 'role', box.space._user.index.name:get(role).id }) do
        names[box.space._user:get(privilege.grantee).name] = true
    end
    return names
end

---@param username string
---@param password string
---@param role string
local function ensure_user(username, password, role)
    local other_role = role == SERVICE_ROLE and BACK_END_ROLE or SERVICE_ROLE
    local is_taken = username == 'admin' or username == 'guest' or holders_of(other_role)[username]
    assert(not is_taken, 'the service and a back end each need a database user of their own')
    box.schema.user.create(username, { if_not_exists = true })
    box.schema.user.passwd(username, password)
    box.schema.user.grant(username, 'execute', 'role', role, { if_not_exists = true })
end

---@param username string
---@param password string
function access.ensure_service_user(username, password)
    ensure_user(username, password, SERVICE_ROLE)
end

--- There is one at most, so a former name no longer works.
---@param username string?
---@param password string? without one, there is none
function access.ensure_back_end_user(username, password)
    if password ~= nil then
        ensure_user(username, password, BACK_END_ROLE)
    end
    for name in pairs(holders_of(BACK_END_ROLE)) do
        if password == nil or name ~= username then
            box.schema.user.drop(name)
        end
    end
end

return access
