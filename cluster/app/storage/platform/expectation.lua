local fun = require('fun')
local refuse = require('app.storage.refusals').refuse
local user_record = require('app.storage.platform.user_record')

--- What the caller saw before it asked for a change. Checking it here closes the gap in between.
---@class Expectation
---@field token_hash? string this session still exists
---@field uuid? string the login still belongs to this user
---@field password_version? integer the password that was checked is still the user's
---@field email? string the address is still this one
---@field without_role? string no role of the user's starts with this
---@field revisions? string[] the user is at one of these revisions

--- Finds the user, if they are still as expected.
---@param key string
---@param expected Expectation?
---@return box.tuple
return function(key, expected)
    expected = expected or {}
    if expected.token_hash ~= nil and box.space.sessions:get(expected.token_hash) == nil then
        refuse('session_ended', 'The session has ended')
    end
    local user = box.space.users:get(key)
    if user == nil or (expected.uuid ~= nil and expected.uuid ~= user.uuid) then
        refuse('not_found', 'No user has this login')
    end
    if expected.password_version ~= nil and expected.password_version ~= user.password_version then
        refuse('password_changed', 'The password has changed since it was checked')
    end
    if expected.email ~= nil and expected.email ~= user.email then
        refuse('email_changed', 'The address has changed since it was read')
    end
    if expected.without_role ~= nil and user_record.has_role_starting(user, expected.without_role) then
        refuse('has_role', 'The user has a role that starts with %s', expected.without_role)
    end
    if expected.revisions ~= nil and fun.index(user_record.revision(user), expected.revisions) == nil then
        refuse('revision_mismatch', 'The user has changed since it was read')
    end
    return user
end
