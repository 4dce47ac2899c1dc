-- Undoing a change of address. Whoever made the change may have prepared it, so every way in that was added from a
-- week before it ends too. What the user registered with is their own, and stays.

local address = require('app.storage.features.address')
local holdings = require('app.storage.platform.holdings')
local identities = require('app.storage.features.identities')
local journal = require('app.storage.history.journal')
local logins = require('app.storage.features.logins')
local mail = require('app.storage.features.mail')
local refuse = require('app.storage.refusals').refuse
local sessions = require('app.storage.features.sessions')
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')
local utf8 = require('utf8')
local ways_in = require('app.storage.features.ways_in')

local LOOK_BACK_MS = 7 * 24 * 3600 * 1000

local undo = {}

---@param user box.tuple
---@param name 'password'|'login'|'recovery_codes'
---@param since integer
---@return boolean
local function was_set_since(user, name, since)
    local time = (user.set_at or {})[name]
    return time ~= nil and time >= since
end

--- A password that was changed before such times were kept may be of any age.
---@param user box.tuple
---@param change Undo
---@return boolean
function undo.doubts_password(user, change)
    local is_of_unknown_age = (user.set_at or {}).password == nil and user.password_version > 1
    return is_of_unknown_age or was_set_since(user, 'password', change.changed_at - LOOK_BACK_MS)
end

--- A login that has only followed the address goes back with it. One that somebody chose stays.
---@param user box.tuple
---@param change Undo
---@return boolean
local function takes_login_back(user, change)
    return change.login ~= nil and logins.is_address(user) and logins.is_held(user, change.login.key)
end

---@class RecentChanges
---@field password boolean
---@field passkeys string[] their ids
---@field providers string[]
---@field totp boolean
---@field recovery_codes boolean
---@field login boolean it is only told, as it lets nobody in
---@field former_login? string that comes back with the address

---@param user box.tuple
---@param change Undo
---@return RecentChanges
function undo.find_recent(user, change)
    local since, passkeys, providers = change.changed_at - LOOK_BACK_MS, {}, {}
    for _, passkey in box.space.passkeys:pairs(user.key) do
        if passkey.created_at >= since then
            table.insert(passkeys, passkey.id)
        end
    end
    for _, identity in ipairs(identities.of_user(user.key)) do
        if identity.created_at >= since and identity.created_at ~= user.created_at then
            table.insert(providers, identity.provider)
        end
    end
    local totp = box.space.totp:get(user.key)
    local is_totp_recent = totp ~= nil and totp.created_at >= since
    return {
        password = user.password_hash ~= nil and undo.doubts_password(user, change),
        passkeys = passkeys,
        providers = providers,
        totp = is_totp_recent,
        recovery_codes = totp ~= nil and not is_totp_recent and was_set_since(user, 'recovery_codes', since),
        login = was_set_since(user, 'login', since) and not takes_login_back(user, change),
        former_login = takes_login_back(user, change) and change.login.text or nil,
    }
end

---@param key string
---@param recent RecentChanges
local function remove_ways_in(key, recent)
    for _, id in ipairs(recent.passkeys) do
        box.space.passkeys:delete({ key, id })
        journal.note('factor_change', { change = 'passkey_removed' })
    end
    for _, provider in ipairs(recent.providers) do
        holdings.drop(key, ways_in.PROVIDER_HOLDING .. provider)
        journal.note('identity_unlink', { provider = provider })
    end
    if recent.totp then
        box.space.totp:delete(key)
        journal.note('factor_change', { change = 'totp_off' })
    elseif recent.recovery_codes then
        box.space.totp:update(key, { { '=', 'recovery_hashes', {} } })
    end
end

---@param args {token_hash: string, now: integer, stamp?: string, email_claim: string} no stamp, if the user holds it
function undo.revert_email(_, args)
    local user, link = tokens.get_user(tokens.REVERT, args)
    if args.stamp == nil and holdings.claim_of(user.key, 'email') ~= args.email_claim then
        refuse('email_changed', 'The address has changed since it was read')
    end
    journal.note_link()
    local change = link.undo
    if args.stamp ~= nil then
        if user.email_verified then
            mail.queue(user, 'email_changed', { now = args.now })
        end
        change.proof.stamp = args.stamp
        user = address.prove(user, change.proof, args.now)
    end
    address.forget_undo(user.key, change.version)
    sessions.end_all(user.key)
    tokens.revoke(user.key, tokens.RESET)

    local recent, changes = undo.find_recent(user, change), { email = change.email }
    remove_ways_in(user.key, recent)
    if recent.password then
        changes.password_hash, changes.password_version = box.NULL, user.password_version + 1
    end
    if takes_login_back(user, change) then
        local restored = logins.change(user, change.login, args.now)
        changes.login, changes.login_key = restored.login, restored.login_key
        -- It may itself have been waiting for this address.
        changes.login_follows = utf8.lower(change.login.text) ~= utf8.lower(change.email) or box.NULL
    end
    user = user_record.change(user, changes, args.now)
    logins.queue_following(user, args.now)
    mail.queue(user, tokens.RESET, { now = args.now })
end

--- The changes that a link can still undo, or will once its mail is sent.
---@param key string
---@param now integer
---@return {change: Undo, expires_at: integer}[]
function undo.list_open(key, now)
    local open = {}
    for _, token in ipairs(tokens.of_user(key, tokens.REVERT)) do
        if token.expires_at > now then
            table.insert(open, { change = token.details.undo, expires_at = token.expires_at })
        end
    end
    for _, task in ipairs(mail.of_user(key)) do
        if task.details.undo ~= nil then
            table.insert(open, { change = task.details.undo, expires_at = now + LOOK_BACK_MS })
        end
    end
    return open
end

return undo
