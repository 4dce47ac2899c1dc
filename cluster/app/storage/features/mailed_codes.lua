-- Signing in with a code in a mail. Every failure looks the same, so none tells whether the address is known.

local counters = require('app.storage.platform.counters')
local holdings = require('app.storage.platform.holdings')
local mail = require('app.storage.features.mail')
local refuse = require('app.storage.refusals').refuse
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')

local MAX_TRIES = 5
local SCOPE = 'mailed codes'
-- Over all challenges, from the networks that the user has not signed in from. Else a patient stranger would win.
local WRONG_CODES = { count = 20, period = 24 * 3600 * 1000 }

local mailed_codes = {}

---@param args {key: string, stamp: string, token_hash: string, expires_at: integer, now: integer, mail_rate?: Rate}
--- with optional language. `stamp` is that of the address's claim
function mailed_codes.request(_, args)
    local user = holdings.has_stamp(args.key, args.stamp) and box.space.users:get(args.key)
    if user and not user.disabled and mail.queue(user, 'sign_in_code', args, { challenge = args.token_hash }) == 0 then
        local terms = { token_hash = args.token_hash, purpose = tokens.MAILED_CODE, expires_at = args.expires_at }
        tokens.add(user, terms, { tries = 0, stamp = args.stamp })
    end
end

--- As the mail is sent, so that the queue holds no code.
---@param args {token_hash: string, code_hash: string, now: integer}
function mailed_codes.issue(_, args)
    local user, details = tokens.get_user(tokens.MAILED_CODE, args)
    if not holdings.has_stamp(user.key, details.stamp) then
        refuse('email_changed', 'The address has changed since the code was asked for')
    end
    details.code_hash = args.code_hash
    box.space.tokens:update(args.token_hash, { { '=', 'details', details } })
end

---@class MailedCode
---@field key string
---@field token_hash string
---@field code_hash string
---@field attempt string unique to this try, so that a repeat of the write learns how it went
---@field network string
---@field now integer

---@param args MailedCode
---@return {user?: table} the user, if the code was right
function mailed_codes.recall(_, args)
    local user, details = tokens.find_user(tokens.MAILED_CODE, args)
    local has_won = user ~= nil and details.winner == args.attempt
    return setmetatable({ user = has_won and user_record.describe(user) or nil }, { __serialize = 'map' })
end

--- A right code is used up only by the write that lets the user in, so it can be given again after an outage.
---@param bucket_id integer
---@param args MailedCode
---@return {user?: table} the user, if the code is right
function mailed_codes.use(bucket_id, args)
    local user, details = tokens.find_user(tokens.MAILED_CODE, args)
    if user and details.tries < MAX_TRIES and holdings.has_stamp(user.key, details.stamp) then
        local rate = not user_record.knows_network(user, args.network) and WRONG_CODES or nil
        if details.code_hash == args.code_hash and counters.wait(user.key, SCOPE, rate, args.now) == 0 then
            details.winner = args.attempt
        else
            details.tries = details.tries + 1
            counters.spend(bucket_id, user.key, SCOPE, rate, args.now)
        end
        box.space.tokens:update(args.token_hash, { { '=', 'details', details } })
    end
    return mailed_codes.recall(bucket_id, args)
end

---@param key string
---@param now integer
---@return Lock?
function mailed_codes.find_lock(key, now)
    local wait = counters.wait(key, SCOPE, WRONG_CODES, now)
    return wait > 0 and { free_at = now + wait } or nil
end

return mailed_codes
