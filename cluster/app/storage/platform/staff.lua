-- Staff are the users who have a role of Burrow's own. The service knows what each role may do.

local user_record = require('app.storage.platform.user_record')

local staff = {}

---@param user box.tuple|{roles: string[]?}|nil
---@return boolean
function staff.includes(user)
    return user ~= nil and user_record.has_role_starting(user, 'burrow:')
end

return staff
