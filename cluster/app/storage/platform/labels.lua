-- The index of users by role, by being disabled and by a changed login. Most users have none, and cost it nothing.

local labels = { DISABLED = 'disabled', RENAMED = 'renamed' }

---@param role string
---@return string
function labels.of_role(role)
    return 'role:' .. role
end

---@param user box.tuple|table
---@param label string
local function add_one(user, label)
    local login_key = user.login_key ~= nil and user.login_key or user.key
    box.space.labels:replace({ label, login_key, user.key, user.bucket_id })
end

--- In a table, an empty field may be box.NULL, which is truthy.
---@generic User: box.tuple|table
---@param user User who has none yet
---@return User the same
function labels.add(user)
    if user.roles ~= nil then
        for _, role in ipairs(user.roles) do
            add_one(user, labels.of_role(role))
        end
    end
    if user.disabled == true then
        add_one(user, labels.DISABLED)
    end
    if user.login_key ~= nil then
        add_one(user, labels.RENAMED)
    end
    return user
end

--- Call it after each write that may have changed what the labels stand for.
---@param user box.tuple
---@return box.tuple the same
function labels.follow(user)
    for _, row in ipairs(box.space.labels.index.user:select(user.key)) do
        box.space.labels:delete({ row.label, row.login_key, row.user_key })
    end
    return labels.add(user)
end

return labels
