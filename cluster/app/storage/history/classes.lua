-- History is kept in classes, each a space with its own share of the memory. So a flood of one class pushes out
-- only its own: nothing that a stranger does takes the place of what staff have done.

local classes = {}

---@class HistoryClass
---@field space string
---@field share number of the store's memory
---@field per_user integer beyond this many, a user's oldest event gives way

---@type table<string, HistoryClass>
classes.all = {
    staff = { space = 'burrow_staff_events', share = 0.015, per_user = 1000 },
    back_end = { space = 'burrow_back_end_events', share = 0.005, per_user = 100 },
    account = { space = 'burrow_account_events', share = 0.01, per_user = 100 },
    activity = { space = 'burrow_activity_events', share = 0.015, per_user = 100 },
    refusal = { space = 'burrow_refusal_events', share = 0.005, per_user = 100 },
    mail = { space = 'burrow_mail_events', share = 0.01, per_user = 20 },
}

local IS_STAFF = { staff = true, admin_token = true, client = true, command = true }
-- A back end may do these all day.
local IS_ROUTINE = {
    user_create = true, user_invite = true, profile_change = true, metadata_change = true, procedure_call = true,
}
local IS_FREQUENT = { auth_ok = true, auth_client = true, disconnect = true, profile_change = true }
-- Anybody can cause these, about anybody.
local IS_REFUSAL = { auth_fail = true, access_denied = true, token_reuse = true, reset_request = true }

---@param actor_kind string
---@return boolean
function classes.is_staff(actor_kind)
    return IS_STAFF[actor_kind] == true
end

---@param event_type string
---@param actor_kind string
---@return HistoryClass
function classes.of(event_type, actor_kind)
    local all = classes.all
    if event_type == 'mail' then
        return all.mail
    elseif IS_STAFF[actor_kind] then
        local is_routine = event_type == 'access_denied' or (IS_ROUTINE[event_type] and actor_kind ~= 'staff')
        return is_routine and all.back_end or all.staff
    elseif IS_REFUSAL[event_type] then
        return all.refusal
    end
    return IS_FREQUENT[event_type] and all.activity or all.account
end

return classes
