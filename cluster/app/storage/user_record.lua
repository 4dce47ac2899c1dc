-- A row of the users space, and its form in replies.

local user_record = {}

--- Changes with every write, and differs between two users who held the same login.
---@param user box.tuple
---@return string
function user_record.revision(user)
    return user.uuid:sub(-12) .. '-' .. user.version
end

--- All but the password hash.
---@param user box.tuple
---@return table
function user_record.describe(user)
    local key, _, uuid, login, _, password_version, email, email_verified, profile, created_at, updated_at =
        user:unpack()
    return {
        key = key,
        uuid = uuid,
        login = login,
        password_version = password_version,
        email = email,
        email_verified = email_verified,
        profile = profile,
        created_at = created_at,
        updated_at = updated_at,
        revision = user_record.revision(user),
    }
end

return user_record
