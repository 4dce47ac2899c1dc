-- What the links in mail do: verify an address, reset a password, and accept an invitation.

local address = require('app.storage.features.address')
local counters = require('app.storage.platform.counters')
local find_as_expected = require('app.storage.platform.expectation')
local guesses = require('app.storage.features.guesses')
local holdings = require('app.storage.platform.holdings')
local identities = require('app.storage.features.identities')
local invitations = require('app.storage.features.invitations')
local journal = require('app.storage.history.journal')
local mail = require('app.storage.features.mail')
local on_user = require('app.storage.platform.on_user')
local passkeys = require('app.storage.features.passkeys')
local refuse = require('app.storage.refusals').refuse
local tokens = require('app.storage.features.tokens')
local undo = require('app.storage.features.undo')
local user_record = require('app.storage.platform.user_record')
local users = require('app.storage.features.users')

local VERIFY, RESET, REVERT = tokens.VERIFY, tokens.RESET, tokens.REVERT

local links = {}

---@param args {expect?: Expectation, mail_id?: string}
---@return LinkDetails?
local function details_of_link(args)
    local task = args.mail_id ~= nil and box.space.tasks:get(args.mail_id)
    if not task then
        local names_address = args.expect ~= nil and args.expect.email ~= nil
        return names_address and { is_mailed = true } or nil
    end
    local queued = task.details
    local is_invitation = queued.template == 'invitation' or nil
    return { is_mailed = true, is_invitation = is_invitation, return_to = queued.return_to, undo = queued.undo }
end

---@param args {key: string, expect?: Expectation, token_hash: string, purpose: string, expires_at: integer}
--- with optional mail_id, the task of the mail that the link is for
links.issue_token = on_user(function(user, args)
    local details = details_of_link(args)
    if user.disabled then
        refuse('account_disabled', 'The account is disabled')
    elseif args.purpose == VERIFY and user.email_verified then
        refuse('nothing_to_verify', 'The address is verified already')
    elseif args.purpose == REVERT and (details == nil or details.undo == nil) then
        refuse('not_found', 'The change can no longer be undone')
    end
    tokens.add(user, args, details)
    if args.mail_id == nil then
        journal.note('reset_link')
    end
end)

--- A mistyped address must not hand a stranger an account that has a role, nor its password where a factor guards it.
---@param user box.tuple
---@return boolean
local function may_reset_by_mail(user)
    if user.email_verified then
        return true
    end
    local has_role = #(user.roles or {}) > 0
    return user.password_hash ~= nil and not has_role and box.space.totp:get(user.key) == nil
end

---@param user box.tuple
---@param now integer
---@return boolean
local function is_invited(user, now)
    return user.password_hash == nil and invitations.is_awaited(user, now)
end

---@param purpose string
---@param args {token_hash: string, now: integer}
---@return box.tuple
---@return LinkDetails?
local function open_link(purpose, args)
    local user, link = tokens.get_user(purpose, args)
    if purpose == RESET and link ~= nil and not link.is_invitation and not may_reset_by_mail(user) then
        refuse('not_found', 'No link has this token')
    end
    return user, link
end

---@param args {token_hash: string, purpose: string, now: integer}
---@return table with `link`, if it was mailed, and `recent`, if it undoes a change
function links.get_user(_, args)
    local user, link = open_link(args.purpose, args)
    local description = user_record.describe(user)
    description.link, description.has_password = link, user.password_hash ~= nil
    if args.purpose == REVERT then
        description.recent = undo.find_recent(user, link.undo)
    end
    return description
end

---@param args {key: string, expect?: Expectation, now: integer, mail_rate?: Rate, return_to?: string}
--- with optional language
links.request_verification = on_user(function(user, args)
    if user.email == nil or user.email_verified then
        refuse('nothing_to_verify', 'The user has no unverified address')
    end
    counters.refuse_unless_free(mail.queue(user_record.remember_language(user, args.language), VERIFY, args))
end)

--- Without a token, the caller vouches for the address in `expect`.
---@param args {key: string, expect: Expectation, stamp: string, now: integer, token_hash?: string, voucher?: string}
function links.verify_email(_, args)
    if args.token_hash ~= nil then
        tokens.get_user(VERIFY, args)
        journal.note_link()
    end
    local user = find_as_expected(args.key, args.expect)
    local label = args.token_hash ~= nil and address.BY_LINK or args.voucher
    address.prove(user, { stamp = args.stamp, created_at = args.now, label = label }, args.now)
end

--- Gives the same answer, after the same write, whether or not there is anybody to mail.
---@param args {key: string, stamp?: string, login_key?: string, now: integer, mail_rate?: Rate, return_to?: string}
--- and optional language. `stamp` is that of the address's claim, where the user was named by it
function links.request_reset(_, args)
    local user = box.space.users:get(args.key)
    if user == nil or user.disabled then
        return
    end
    local is_by_address = args.stamp ~= nil and holdings.has_stamp(args.key, args.stamp)
    local is_by_login = args.stamp == nil and user_record.login_key(user) == (args.login_key or args.key)
    if not (is_by_address or is_by_login) then
        return
    end
    local outcome = 'not_mailed'
    if is_invited(user, args.now) then
        outcome = invitations.renew(user, args) == 0 and 'mailed' or 'over_limit'
    elseif user.email ~= nil and may_reset_by_mail(user) then
        outcome = mail.queue(user, RESET, args) == 0 and 'mailed' or 'over_limit'
    end
    journal.note('reset_request', { outcome = outcome })
end

--- Staff are told why not, and no rate holds them up.
links.mail_reset = on_user(function(user, args)
    if user.disabled then
        refuse('account_disabled', 'The account is disabled')
    elseif user.email == nil or not may_reset_by_mail(user) then
        refuse('not_mailable', 'The address cannot be trusted with a reset')
    end
    mail.queue(user, RESET, { now = args.now })
    journal.note('reset_request', { outcome = 'mailed' })
end)

links.mail_verification = on_user(function(user, args)
    if user.disabled then
        refuse('account_disabled', 'The account is disabled')
    elseif user.email == nil or user.email_verified then
        refuse('nothing_to_verify', 'The user has no unverified address')
    end
    mail.queue(user, VERIFY, { now = args.now, lane = 'urgent' })
    journal.note('verification_request')
end)

--- For whoever names an address that is not confirmed. It gives the same answer whether or not it mails.
---@param args {key: string, email: string, now: integer, is_invitation_only?: boolean, mail_rate?: Rate}
--- with optional return_to and language
function links.renew_first_link(_, args)
    local user = box.space.users:get(args.key)
    if user == nil or user.disabled or user.email_verified or user.email ~= args.email then
        return
    elseif is_invited(user, args.now) then
        invitations.renew(user, args)
    -- A confirmed address opens the reset, so the link is no easier to get than that.
    elseif args.is_invitation_only ~= true and (may_reset_by_mail(user) or invitations.is_awaited(user, args.now)) then
        mail.queue(user, VERIFY, args)
    end
end

---@param args {token_hash: string, password_hash: string, now: integer, network?: string, mail_rate?: Rate}
--- with optional language, needs_factor, profile_patch, and stamp: that of the address's claim, if the link proves it
function links.reset_password(_, args)
    local user, link = open_link(RESET, args)
    journal.note_link()
    local removed = {
        removed_providers = link and identities.drop_older_than_proof(user),
        removed_passkeys = link and passkeys.drop_older_than_proof(user.key, args.needs_factor),
    }
    if removed.removed_passkeys ~= nil then
        journal.note('factor_change', { change = 'passkey_removed' })
    end
    if link ~= nil and args.stamp ~= nil then
        user = address.prove(user, { stamp = args.stamp, created_at = args.now, label = address.BY_LINK }, args.now)
    end
    guesses.forget(user.key, args.network)
    user = user_record.remember_language(user_record.remember_network(user, args.network), args.language)
    if next(removed) ~= nil then
        mail.queue(user, 'password_changed', { now = args.now }, removed)
    elseif link == nil or not link.is_invitation then
        mail.queue(user, 'password_changed', args)
    end
    local changes = users.replace_password(user, args.password_hash)
    changes.profile = users.change_object('profile')(user, args).profile
    user_record.change(user, changes, args.now)
end

return links
