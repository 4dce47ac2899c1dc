-- The last word on every sign-in: a session, or a challenge for the second factor.

local account_dates = require('app.storage.platform.account_dates')
local clock = require('clock')
local guesses = require('app.storage.features.guesses')
local journal = require('app.storage.history.journal')
local refuse = require('app.storage.refusals').refuse
local sessions = require('app.storage.features.sessions')
local staff = require('app.storage.platform.staff')
local tokens = require('app.storage.features.tokens')
local totp = require('app.storage.features.totp')
local user_record = require('app.storage.platform.user_record')
local ways_in = require('app.storage.features.ways_in')

local TRUSTED = 'trusted_browser'
local HELD_BACK = 'held_back'

local sign_in = {}

--- What the first step rests on, all of which must still hold.
---@class FirstStep
---@field key string
---@field uuid string
---@field password_version integer
---@field upgraded_password_hash? string the same password, hashed with today's settings
---@field passkey_id? string
---@field provider? string
---@field mailed_to? string
---@field mailed_code_hash? string of that code's challenge, which is used up here

---@class NewSession: FirstStep
---@field token_hash string
---@field id string
---@field created_at integer
---@field expires_at integer
---@field address? string
---@field network? string
---@field user_agent? string
---@field language? string
---@field max_sessions integer the oldest ones end to keep the user within it
---@field kind? 'console' for a session that opens the console and nothing else
---@field method? string of the first step
---@field needs_factor? boolean the user's role requires a second factor
---@field may_enrol? boolean without that factor, the user still gets a session, in which to set one up
---@field is_user_verified? boolean by the passkey, which then counts as both factors
---@field browser_hashes? string[] of the tokens of trust that came with the request
---@field former_hashes? string[] of the sessions whose cookie the new one overwrites
---@field challenge_hash? string
---@field answer? Answer to that challenge
---@field trust? {token_hash: string, expires_at: integer} for the browser that gives a right answer
---@field mail_rate? Rate
---@field guess? Guess a right one, which is settled first

local function refuse_challenge()
    refuse('no_challenge', 'The challenge is unknown, expired or answered')
end

---@param user box.tuple?
---@param args FirstStep
---@return string? what has changed since the first step was checked
local function find_change(user, args)
    if user == nil or user.uuid ~= args.uuid or user.password_version ~= args.password_version then
        return 'The password has changed'
    elseif args.passkey_id ~= nil and box.space.passkeys:get({ args.key, args.passkey_id }) == nil then
        return 'The passkey has been removed'
    elseif args.provider ~= nil and not ways_in.has_provider(args.key, args.provider) then
        return 'The provider has been unlinked'
    elseif args.mailed_to ~= nil and args.mailed_to ~= user.email then
        return 'The address has changed'
    elseif args.mailed_code_hash ~= nil and box.space.tokens:delete(args.mailed_code_hash) == nil then
        return 'The code has been used'
    elseif args.kind == sessions.CONSOLE and not staff.includes(user) then
        return 'The role has been taken away'
    end
    return nil
end

---@param args FirstStep
---@param now integer
---@return box.tuple
local function admit(args, now)
    local user = box.space.users:get(args.key)
    local change = find_change(user, args)
    if change ~= nil then
        refuse('password_changed', '%s since it was checked', change)
    elseif user.disabled or account_dates.has_expired(user, now) then
        refuse('account_disabled', 'The account is disabled')
    elseif user.must_verify then
        refuse('email_not_verified', 'The address must be verified first')
    elseif args.upgraded_password_hash ~= nil then
        return box.space.users:update(args.key, { { '=', 'password_hash', args.upgraded_password_hash } })
    end
    return user
end

---@param purpose string
---@param token_hash string
---@param args NewSession
---@return boolean
local function is_own_token(purpose, token_hash, args)
    local owner = tokens.find_user(purpose, { token_hash = token_hash, now = args.created_at })
    return owner ~= nil and owner.key == args.key
end

---@class SecondStep
---@field method? string
---@field factor_at? integer 0 if a trusted browser stood in for the factor, which is then never recent

---@param user box.tuple
---@param args NewSession
---@return SecondStep|false
local function answer_challenge(user, args)
    if not is_own_token(tokens.CHALLENGE, args.challenge_hash, args) then
        refuse_challenge()
    end
    local now = args.created_at
    local method = totp.verify(user, args.answer, { now = now, mail_rate = args.mail_rate })
    if not method then
        return false
    end
    box.space.tokens:delete(args.challenge_hash)
    if args.trust ~= nil then
        args.trust.purpose = tokens.BROWSER
        local browser = { id = args.id, created_at = now, address = args.address, user_agent = args.user_agent }
        tokens.add(user, args.trust, browser)
    end
    return { method = method, factor_at = now }
end

---@param user box.tuple
---@param args NewSession
---@return SecondStep|false false for a wrong code, which is counted
local function pass_second_step(user, args)
    if args.challenge_hash ~= nil then
        return answer_challenge(user, args)
    elseif args.passkey_id ~= nil and args.is_user_verified == true then
        return { factor_at = args.created_at }
    elseif not ways_in.is_guarded(user.key, args.needs_factor) then
        if args.needs_factor == true and args.may_enrol ~= true then
            refuse('enrolment_required', 'The user must set up a second factor first')
        end
        return {}
    end
    for _, token_hash in ipairs(args.browser_hashes or {}) do
        if is_own_token(tokens.BROWSER, token_hash, args) then
            return { method = TRUSTED, factor_at = 0 }
        end
    end
    refuse('second_factor_required', 'The user has a second factor')
end

---@param bucket_id integer
---@param args NewSession
---@return boolean|'trusted_browser'|'held_back' false for a wrong code
function sign_in.create_session(bucket_id, args)
    if args.guess ~= nil then
        args.guess.key = args.key
        if not guesses.settle(bucket_id, args.guess) then
            return HELD_BACK
        end
    end
    local user = admit(args, args.created_at)
    local second = pass_second_step(user, args)
    if not second then
        return false
    end
    user = user_record.remember_language(user_record.remember_network(user, args.network), args.language)
    user_record.rewrite(user, { signed_in_at = args.created_at })
    local is_console = args.kind == sessions.CONSOLE or nil
    local way = { way = args.method, provider = args.provider, secondStep = second.method, console = is_console }
    journal.note('auth_ok', way)
    sessions.add({
        token_hash = args.token_hash,
        bucket_id = bucket_id,
        user_key = args.key,
        id = args.id,
        created_at = args.created_at,
        expires_at = args.expires_at,
        address = args.address,
        user_agent = args.user_agent,
        methods = second.method and args.method .. ' ' .. second.method or args.method,
        factor_at = second.factor_at,
        kind = args.kind,
        credential = sessions.credential_of(args),
    }, args.max_sessions, args.former_hashes or {})
    return second.method == TRUSTED and TRUSTED or true
end

---@param result boolean|string of `create_session`
---@return boolean
function sign_in.has_failed(result)
    return result == false or result == HELD_BACK
end

--- What `create_session` has answered.
---@param args NewSession
---@return boolean|'trusted_browser'|'held_back'
function sign_in.recall_session(_, args)
    local session = box.space.sessions:get(args.token_hash)
    if session ~= nil then
        return session.factor_at == 0 and TRUSTED or true
    elseif args.guess ~= nil and not guesses.recall(nil, args.guess) then
        return HELD_BACK
    end
    return args.challenge_hash == nil
end

---@param args {key: string}
---@return string[] the ways to pass the second step
function sign_in.list_methods(_, args)
    local row, methods = box.space.totp:get(args.key), {}
    methods[#methods + 1] = row and 'totp'
    methods[#methods + 1] = row and #row.recovery_hashes > 0 and 'recovery_code' or nil
    methods[#methods + 1] = ways_in.has_verifying_passkey(args.key) and 'passkey' or nil
    return methods
end

---@param args FirstStep with token_hash, expires_at, and first_step: what the service wants to know again
---@return string[] the ways to pass the second step
function sign_in.open_challenge(_, args)
    local user = admit(args, clock.time() * 1000)
    local terms = { token_hash = args.token_hash, purpose = tokens.CHALLENGE, expires_at = args.expires_at }
    tokens.add(user, terms, args.first_step)
    return sign_in.list_methods(nil, args)
end

---@param args {token_hash: string, now: integer}
---@return {user: table, first_step: table, methods: string[], recovery_codes?: integer, sealed?: SealedSecret}
function sign_in.get_challenge(_, args)
    local user, first_step = tokens.find_user(tokens.CHALLENGE, args)
    if user == nil then
        refuse_challenge()
    end
    local row = box.space.totp:get(user.key)
    return {
        user = user_record.describe(user),
        first_step = first_step,
        methods = sign_in.list_methods(nil, { key = user.key }),
        recovery_codes = row and #row.recovery_hashes,
        sealed = row and { key_id = row.key_id, secret = row.secret },
    }
end

return sign_in
