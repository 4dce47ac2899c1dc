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
    return {
        key = user.key,
        uuid = user.uuid,
        login = user.login,
        password_version = user.password_version,
        email = user.email,
        email_verified = user.email_verified,
        profile = user.profile,
        created_at = user.created_at,
        updated_at = user.updated_at,
        revision = user_record.revision(user),
    }
end

return user_record
