-- A user's authenticator app and recovery codes. The service checks a code against the secret, which it alone can
-- read; the store decides whether the code still counts.

local counters = require('app.storage.platform.counters')
local factors = require('app.storage.features.factors')
local fun = require('fun')
local is_in_future = require('app.storage.platform.is_in_future')
local on_user = require('app.storage.platform.on_user')
local refuse = require('app.storage.refusals').refuse
local sessions = require('app.storage.features.sessions')
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')

local FREE_FAILURES = 10
local FIRST_WAIT_MS = 30 * 1000
local MAX_WAIT_MS = 6 * 3600 * 1000
-- Steps that are this far behind a used one are out of every window, and are refused without being remembered.
local REMEMBERED_STEPS = 4

local totp = {}

---@class SealedSecret
---@field key_id string
---@field secret string

---@class Answer what the service made of a code; a wrong one has neither field
---@field steps? integer[] those whose code it is
---@field recovery_hash? string

---@param token_hash string
---@return string
local function enrolment_of(token_hash)
    return 'enrolment ' .. token_hash
end

---@param row box.tuple
---@param steps integer[]
---@return integer[]? the used steps with these, if none of them was used
local function use_steps(row, steps)
    local forgotten, used = math.max(0, unpack(row.used_steps)) - REMEMBERED_STEPS, {}
    for _, step in ipairs(row.used_steps) do
        used[#used + 1] = step > forgotten and step or nil
    end
    for _, step in ipairs(steps) do
        if step <= forgotten or fun.index(step, used) ~= nil then
            return nil
        end
        table.insert(used, step)
    end
    return steps[1] and used
end

---@param failures integer
---@return integer
local function wait_after(failures)
    local excess = failures - FREE_FAILURES
    return excess >= 0 and math.min(FIRST_WAIT_MS * 2 ^ excess, MAX_WAIT_MS) or 0
end

---@param row box.tuple
---@param now integer
---@return integer 0 too if the wait began by a clock that has since been set back
local function wait_left(row, now)
    local began_at = row.free_at - wait_after(row.failures)
    return is_in_future(began_at, now) and 0 or math.max(0, row.free_at - now)
end

---@param user box.tuple
---@param row box.tuple
---@param args MailArgs
local function count_failure(user, row, args)
    local failures = row.failures + 1
    local free_at = failures >= FREE_FAILURES and args.now + wait_after(failures) or 0
    box.space.totp:update(user.key, { { '=', 'failures', failures }, { '=', 'free_at', free_at } })
    if failures == FREE_FAILURES then
        factors.tell(user, 'wrong_codes', args)
    end
end

--- Uses a right code up, and counts a wrong one. During a wait, both get the same refusal.
---@param user box.tuple
---@param answer Answer
---@param args MailArgs
---@return string|false method
function totp.verify(user, answer, args)
    local row = box.space.totp:get(user.key)
    if row == nil then
        return false
    end
    counters.refuse_unless_free(wait_left(row, args.now))
    local hashes, used_steps = row.recovery_hashes, answer.steps ~= nil and use_steps(row, answer.steps)
    local position = answer.recovery_hash ~= nil and fun.index(answer.recovery_hash, hashes)
    if used_steps then
        box.space.totp:update(user.key, { { '=', 'used_steps', used_steps } })
    elseif position then
        table.remove(hashes, position)
        box.space.totp:update(user.key, { { '=', 'recovery_hashes', hashes } })
        factors.tell(user, 'recovery_code_used', args)
    else
        count_failure(user, row, args)
        return false
    end
    totp.unlock(user.key)
    return used_steps and 'totp' or 'recovery_code'
end

---@param key string
function totp.unlock(key)
    box.space.totp:update(key, { { '=', 'failures', 0 }, { '=', 'free_at', 0 } })
end

--- Only the session that began an enrolment can see and finish it. An earlier app works until then.
totp.begin = on_user(function(user, args)
    local token_hash = enrolment_of(args.expect.token_hash)
    box.space.tokens:delete(token_hash)
    local terms = { token_hash = token_hash, purpose = tokens.ENROLMENT, expires_at = args.expires_at }
    tokens.add(user, terms, args.sealed)
end)

---@param args {expect: Expectation, now: integer}
---@return SealedSecret
local function find_enrolment(_, args)
    local lookup = { token_hash = enrolment_of(args.expect.token_hash), now = args.now }
    local _, sealed = tokens.find_user(tokens.ENROLMENT, lookup)
    if sealed == nil then
        refuse('not_enrolling', 'This session has begun no enrolment')
    end
    return sealed
end

totp.get_enrolment = on_user(find_enrolment)

totp.enable = on_user(function(user, args)
    if find_enrolment(user, args).secret ~= args.begun_secret then
        refuse('not_enrolling', 'Another enrolment has begun since')
    end
    local sealed = args.sealed
    box.space.totp:replace({
        user.key, user.bucket_id, sealed.key_id, sealed.secret, args.now, args.recovery_hashes, args.steps, 0, 0,
    })
    sessions.keep_only(user.key, args.expect.token_hash, 'totp', args.now)
    factors.tell(user, 'totp_on', args)
end)

totp.disable = on_user(function(user, args)
    if box.space.totp:delete(user.key) == nil then
        refuse('no_totp', 'The user has no authenticator app')
    end
    tokens.revoke(user.key, tokens.CHALLENGE)
    factors.tell(user, 'totp_off', args)
    factors.settle_removal(user.key, args.needs_factor)
end)

totp.renew_recovery_codes = on_user(function(user, args)
    if box.space.totp:update(user.key, { { '=', 'recovery_hashes', args.recovery_hashes } }) == nil then
        refuse('no_totp', 'The user has no authenticator app')
    end
    user_record.rewrite(user, { set_at = user_record.times_with(user, { recovery_codes = args.now }) })
    factors.tell(user, 'recovery_codes_made', args)
end)

return totp
