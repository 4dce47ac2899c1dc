-- A user's accounts at sign-in providers.

local holdings = require('app.storage.platform.holdings')
local journal = require('app.storage.history.journal')
local mail = require('app.storage.features.mail')
local on_user = require('app.storage.platform.on_user')
local refuse = require('app.storage.refusals').refuse
local sessions = require('app.storage.features.sessions')
local ways_in = require('app.storage.features.ways_in')

local PREFIX = ways_in.PROVIDER_HOLDING
-- 0.1.0 did not note who vouched for an address. If a provider did, that followed the registration at once.
local VOUCHING_MS = 5000

local identities = {}

---@param key string
---@return {provider: string, label?: string, created_at: integer}[]
function identities.of_user(key)
    local items = {}
    for _, holding in ipairs(holdings.starting_with(key, PREFIX)) do
        local provider = holding.name:sub(#PREFIX + 1)
        table.insert(items, { provider = provider, label = holding.label, created_at = holding.created_at })
    end
    return items
end

---@param args {key: string}
---@return {items: table[], has_password: boolean}
identities.list = on_user(function(user, args)
    return { items = identities.of_user(args.key), has_password = user.password_hash ~= nil }
end)

---@param user box.tuple
---@param holding box.tuple of an identity
---@param proof box.tuple of the address
---@return boolean
local function has_vouched(user, holding, proof)
    if proof.label ~= nil then
        return proof.label == holding.claim
    end
    return holding.created_at == user.created_at and proof.created_at < user.created_at + VOUCHING_MS
end

--- Whoever linked these may have been a stranger to the address.
---@param user box.tuple
---@return string[]? the providers, unless there are none
function identities.drop_older_than_proof(user)
    local proof, providers = box.space.holdings:get({ user.key, 'email' }), {}
    for _, holding in ipairs(holdings.starting_with(user.key, PREFIX)) do
        if proof == nil or (holding.created_at < proof.created_at and not has_vouched(user, holding, proof)) then
            holdings.drop(user.key, holding.name)
            table.insert(providers, holding.name:sub(#PREFIX + 1))
            journal.note('identity_unlink', { provider = providers[#providers] })
        end
    end
    return providers[1] and providers
end

---@param args {key: string, expect?: Expectation, provider: string, label?: string, stamp: string, now: integer}
--- with optional mail_rate and sends_no_mail
identities.link = on_user(function(user, args)
    local name = PREFIX .. args.provider
    if box.space.holdings:get({ args.key, name }) ~= nil then
        refuse('already_linked', 'The user has another account at this provider')
    elseif args.sends_no_mail ~= true then
        mail.queue(user, 'provider_linked', args)
    end
    holdings.confirm({ name = name, stamp = args.stamp, label = args.label, created_at = args.now })
    journal.note('identity_link', { provider = args.provider })
end)

---@param args {key: string, expect?: Expectation, provider: string, configured: table<string, boolean>}
--- with optional passkey_domain, and is_by_operator, who may remove the last way in
identities.unlink = on_user(function(user, args)
    local name = PREFIX .. args.provider
    if box.space.holdings:get({ user.key, name }) == nil then
        refuse('not_linked', 'The user has no account at this provider')
    end
    holdings.drop(user.key, name)
    journal.note('identity_unlink', { provider = args.provider })
    sessions.end_opened_by(user.key, sessions.credential_of({ provider = args.provider }), args.expect)
    if args.is_by_operator ~= true then
        ways_in.require_one(user.key, args)
    end
end)

return identities
