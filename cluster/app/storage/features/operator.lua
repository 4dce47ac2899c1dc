-- What an operator does to one user.

local counters = require('app.storage.platform.counters')
local factors = require('app.storage.features.factors')
local holdings = require('app.storage.platform.holdings')
local identities = require('app.storage.features.identities')
local invitations = require('app.storage.features.invitations')
local journal = require('app.storage.history.journal')
local logins = require('app.storage.features.logins')
local mail = require('app.storage.features.mail')
local next_version = require('app.storage.platform.next_version')
local on_user = require('app.storage.platform.on_user')
local outbox = require('app.storage.webhooks.outbox')
local owned_rows = require('app.storage.owned_rows')
local passkeys = require('app.storage.features.passkeys')
local refuse = require('app.storage.refusals').refuse
local sessions = require('app.storage.features.sessions')
local tokens = require('app.storage.features.tokens')
local totp = require('app.storage.features.totp')

local operator = {}

operator.inspect = on_user(function(user, args)
    local disclosure = owned_rows.disclose(user, args.now)
    disclosure.identities = identities.list(nil, args)
    disclosure.former_logins = logins.former(user.key)
    disclosure.networks = user.networks or {}
    return disclosure
end)

--- `network` is one whose limit the service has lifted too.
operator.unlock = on_user(function(user, args)
    counters.clear(user.key)
    totp.unlock(user.key)
    journal.note('user_unlock', { network = args.network })
end)

--- The device that is lost may hold a session too.
operator.remove_factors = on_user(function(user, args)
    local dropped = passkeys.drop(user.key)
    if box.space.totp:delete(user.key) ~= nil or dropped then
        sessions.end_all(user.key)
        factors.tell(user, 'removed_by_operator', args)
    end
end)

---@param args {id: string} of a passkey, or `totp`
operator.remove_factor = on_user(function(user, args)
    local is_totp = args.id == 'totp'
    local removed = is_totp and box.space.totp:delete(user.key) or box.space.passkeys:delete({ user.key, args.id })
    if removed == nil then
        refuse('no_factor', 'The user has no such factor')
    end
    sessions.end_all(user.key)
    factors.tell(user, is_totp and 'totp_off' or 'passkey_removed', args)
end)

operator.end_sessions = on_user(function(user)
    sessions.end_all(user.key)
    journal.note('disconnect', { change = 'all' })
end)

operator.invite = on_user(function(user, args)
    if user.disabled then
        refuse('account_disabled', 'The account is disabled')
    elseif user.email == nil or user.password_hash ~= nil then
        refuse('not_invitable', 'The user has a password, or no address')
    end
    tokens.revoke(user.key, tokens.RESET)
    mail.queue(invitations.note_welcome(user, args.now), 'invitation', args)
    journal.note('user_invite')
end)

--- Never overwrites, so a repeat does no harm.
---@param bucket_id integer
---@param args table the fields of a row of users, `holdings` whose claims are taken, and any `totp` and `passkeys`
---@return boolean false if the login is taken
function operator.import_user(bucket_id, args)
    if logins.is_taken(args.key) then
        return false
    elseif args.sends_events == true and not outbox.has_room_for_bulk() then
        refuse('backlog_full', 'Too many events wait for the webhooks')
    end
    local user = table.copy(args)
    -- A user of this UUID may have been here before.
    user.password_version, user.version = 1, next_version(0)
    user.holdings, user.sends_events = nil, nil
    owned_rows.insert_user(bucket_id, user)
    for _, holding in ipairs(args.holdings) do
        holdings.confirm(holding)
    end
    return true
end

return operator
