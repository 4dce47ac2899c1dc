-- What an authenticator app, passkeys and trusted browsers have in common.

local fun = require('fun')
local journal = require('app.storage.history.journal')
local mail = require('app.storage.features.mail')
local on_user = require('app.storage.platform.on_user')
local refuse = require('app.storage.refusals').refuse
local sessions = require('app.storage.features.sessions')
local tokens = require('app.storage.features.tokens')
local ways_in = require('app.storage.features.ways_in')

local factors = {}

---@param user box.tuple
---@param change string
---@param args MailArgs
function factors.mail(user, change, args)
    mail.queue(user, 'factors_changed', args, { change = change })
end

--- By mail, and in the history.
---@param user box.tuple
---@param change string
---@param args MailArgs
function factors.tell(user, change, args)
    journal.note('factor_change', { change = change })
    factors.mail(user, change, args)
end

--- Call it after a factor is removed, which a refusal then undoes.
---@param key string
---@param needs_factor boolean?
function factors.settle_removal(key, needs_factor)
    if not ways_in.is_guarded(key, true) then
        if needs_factor == true then
            refuse('last_factor', "The user's role requires a second factor")
        end
        sessions.forget_factor(key)
    end
    tokens.revoke(key, tokens.BROWSER)
end

---@param passkey box.tuple
---@return table
local function describe_passkey(passkey)
    local fields = passkey:tomap({ names_only = true })
    fields.user_key, fields.bucket_id, fields.public_key, fields.counter = nil, nil, nil, nil
    return fields
end

---@param key string
---@param now integer
---@return table with no secret, and no hash of one
local function describe(key, now)
    local totp, browsers = box.space.totp:get(key), {}
    for _, token in ipairs(tokens.of_user(key, tokens.BROWSER)) do
        if token.expires_at > now then
            local browser = token.details
            browser.expires_at = token.expires_at
            table.insert(browsers, 1, browser)
        end
    end
    local passkeys = fun.map(describe_passkey, box.space.passkeys:select(key)):totable()
    table.sort(passkeys, function(a, b)
        return a.created_at < b.created_at
    end)
    return {
        totp = totp and {
            created_at = totp.created_at,
            recovery_codes = #totp.recovery_hashes,
            wrong_codes = totp.failures,
            throttled_until = totp.free_at > now and totp.free_at or nil,
        },
        passkeys = passkeys,
        browsers = browsers,
    }
end

factors.list = on_user(function(user, args)
    return describe(user.key, args.now)
end)

---@param key string
---@param now integer
---@return {factors: table}
function factors.disclose(key, now)
    return { factors = describe(key, now) }
end

factors.forget_browser = on_user(function(user, args)
    for _, token in ipairs(tokens.of_user(user.key, tokens.BROWSER)) do
        if token.details.id == args.id then
            box.space.tokens:delete(token.token_hash)
            return journal.note('factor_change', { change = 'browser_forgotten' })
        end
    end
    refuse('no_browser', 'The user trusts no browser with this id')
end)

return factors
