-- A user keeps every login that they have had, so that none can come to mean somebody else while they exist.

local holdings = require('app.storage.platform.holdings')
local refuse = require('app.storage.refusals').refuse
local user_record = require('app.storage.platform.user_record')

local PREFIX = 'login:'
local MAX_LATER_LOGINS = 10

local logins = {}

--- A claim counts even if its user has given it up: only their bucket can tell.
---@param key string
---@return boolean
function logins.is_taken(key)
    local claims = box.space.claims
    return box.space.users:get(key) ~= nil or claims:len() > 0 and claims:get(key) ~= nil
end

---@class NewLogin
---@field text string
---@field key string
---@field stamp? string of its claim, unless the user has had this login before

---@param user box.tuple
---@param login NewLogin
---@param now integer
---@return table changes to the user's row
function logins.change(user, login, now)
    if login.stamp ~= nil then
        if #holdings.starting_with(user.key, PREFIX) >= MAX_LATER_LOGINS then
            refuse('too_many_logins', 'can change to at most %d new logins', MAX_LATER_LOGINS)
        end
        holdings.confirm({ name = PREFIX .. login.key, stamp = login.stamp, created_at = now })
    elseif login.key ~= user.key and holdings.claim_of(user.key, PREFIX .. login.key) == nil then
        refuse('login_taken', 'This login is taken')
    end
    if login.text == user.login then
        return {}
    end
    return { login = login.text, login_key = login.key ~= user.key and login.key or box.NULL }
end

---@param key string
---@return string[] folded
function logins.former(key)
    local current = user_record.login_key(box.space.users:get(key))
    local former = { key ~= current and key or nil }
    for _, holding in ipairs(holdings.starting_with(key, PREFIX)) do
        former[#former + 1] = holding.claim ~= current and holding.claim or nil
    end
    return former
end

return logins
