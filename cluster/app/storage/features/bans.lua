-- Disabling and enabling a user, by an operator or by a date.

local account_dates = require('app.storage.platform.account_dates')
local on_user = require('app.storage.platform.on_user')
local sessions = require('app.storage.features.sessions')
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')

local bans = {}

---@class Ban
---@field reason? string
---@field ends_at? integer
---@field is_expiry? true nobody has banned the user, so a later date of expiry lets them in again

---@type Ban
local EXPIRY = { is_expiry = true }

---@param user box.tuple
local function end_access(user)
    sessions.end_all(user.key)
    tokens.revoke(user.key)
end

--- It takes the place of any earlier ban.
---@param user box.tuple
---@param ban Ban
---@param now integer
---@return box.tuple
local function disable(user, ban, now)
    end_access(user)
    local is_same = user.disabled
        and user.disabled_until == ban.ends_at
        and user.disabled_reason == ban.reason
        and user.disabled_by_expiry == ban.is_expiry
    user = user_record.change(user, is_same and {} or {
        disabled = true,
        disabled_until = ban.ends_at or box.NULL,
        disabled_reason = ban.reason or box.NULL,
        disabled_by_expiry = ban.is_expiry or box.NULL,
    }, now)
    account_dates.follow(user)
    return user
end

---@return table changes to the user's row
local function without_ban()
    return { disabled = box.NULL, disabled_until = box.NULL, disabled_reason = box.NULL, disabled_by_expiry = box.NULL }
end

--- An expiry that has passed is lifted too, unless it is kept. What it had ended stays ended.
---@param user box.tuple
---@param now integer
---@param keeps_expiry boolean?
local function enable(user, now, keeps_expiry)
    local changes = user.disabled and without_ban() or {}
    if account_dates.has_expired(user, now) then
        if keeps_expiry then
            disable(user, EXPIRY, now)
            return
        end
        end_access(user)
        changes.expires_at = box.NULL
    end
    account_dates.follow(user_record.change(user, changes, now))
end

bans.disable = on_user(function(user, args)
    disable(user, { reason = args.reason, ends_at = args.ends_at }, args.now)
end)

bans.enable = on_user(function(user, args)
    enable(user, args.now, args.keeps_expiry == true)
end)

---@param user box.tuple
---@param expires_at integer?
---@param now integer
---@return box.tuple
function bans.set_expiry(user, expires_at, now)
    if expires_at == user.expires_at then
        return user
    elseif account_dates.has_expired(user, now) then
        end_access(user)
    end
    local has_passed = expires_at ~= nil and expires_at <= now
    local changes = user.disabled_by_expiry and not has_passed and without_ban() or {}
    changes.expires_at = expires_at or box.NULL
    user = user_record.change(user, changes, now)
    account_dates.follow(user)
    -- A ban stays as it is, and the expiry takes its place when it ends.
    return has_passed and not user.disabled and disable(user, EXPIRY, now) or user
end

---@param args {key: string, now: integer}
---@return {login?: string, uuid?: string, change?: 'expired'|'enabled'}
function bans.apply_dates(_, args)
    local user, now = box.space.users:get(args.key), args.now
    local outcome = setmetatable({ login = user and user.login, uuid = user and user.uuid }, { __serialize = 'map' })
    if user == nil then
        return outcome
    elseif account_dates.has_expired(user, now) and not user.disabled then
        outcome.change = 'expired'
        disable(user, EXPIRY, now)
    elseif user.disabled_until ~= nil and user.disabled_until <= now then
        outcome.change = not account_dates.has_expired(user, now) and 'enabled' or nil
        enable(user, now, true)
    else
        account_dates.follow(user)
    end
    return outcome
end

return bans
