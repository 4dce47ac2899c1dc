-- What only the store knows of why a user may not get in.

local guesses = require('app.storage.features.guesses')
local invitations = require('app.storage.features.invitations')
local mail = require('app.storage.features.mail')
local mailed_codes = require('app.storage.features.mailed_codes')
local on_user = require('app.storage.platform.on_user')
local reading = require('app.storage.history.reading')

local MAX_MAIL = 20
local MAX_FAILURES = 20

---@param key string
---@return table[] without what the mail will hold
local function queued_mail(key)
    local queued = {}
    for _, task in ipairs(mail.of_user(key)) do
        local details = task.details
        queued[#queued + 1] = #queued < MAX_MAIL and {
            template = details.template,
            to = details.to,
            queued_at = details.queued_at,
            cause = details.last_failure,
        } or nil
    end
    return queued
end

---@param args {key: string, expect?: Expectation, now: integer, from: string} with optional free_guesses and
--- login_rate. `from` is the lowest id of an event that counts
---@return table
return on_user(function(user, args)
    local locks = guesses.list_locks(user.key, args)
    locks[#locks + 1] = mailed_codes.find_lock(user.key, args.now)
    local invites = reading.of_user(user.uuid, { type = 'user_invite', from = args.from, limit = 1 })
    return {
        locks = locks,
        was_invited = user.networks == nil and (#invites > 0 or invitations.is_open(user, args.now)),
        queued_mail = queued_mail(user.key),
        past_mail = reading.of_user(user.uuid, { type = 'mail', from = args.from, limit = MAX_MAIL }),
        failures = reading.of_user(user.uuid, { type = 'auth_fail', from = args.from, limit = MAX_FAILURES }),
    }
end)
