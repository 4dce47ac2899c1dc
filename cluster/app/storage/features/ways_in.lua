-- What lets a user in, and what guards them.

local fun = require('fun')
local holdings = require('app.storage.platform.holdings')
local refuse = require('app.storage.refusals').refuse

local ways_in = { PROVIDER_HOLDING = 'oauth:' }

--- What the service's settings say, which the store cannot know.
---@class SignInSettings
---@field configured? table<string, boolean> the providers that work
---@field passkey_domain? string the passkeys that work
---@field needs_factor? boolean the user's role requires a second factor

--- Call it after a removal, which the refusal then undoes.
---@param key string
---@param settings SignInSettings
function ways_in.require_one(key, settings)
    local has_one = box.space.users:get(key).password_hash ~= nil
    for _, holding in ipairs(holdings.starting_with(key, ways_in.PROVIDER_HOLDING)) do
        has_one = has_one or settings.configured[holding.name:sub(#ways_in.PROVIDER_HOLDING + 1)] == true
    end
    for _, passkey in box.space.passkeys:pairs(key) do
        has_one = has_one or passkey.domain == settings.passkey_domain
    end
    if not has_one then
        refuse('last_way_in', 'The user could no longer sign in')
    end
end

---@param key string
---@param provider string
---@return boolean
function ways_in.has_provider(key, provider)
    return holdings.claim_of(key, ways_in.PROVIDER_HOLDING .. provider) ~= nil
end

--- Whatever its domain, so that a changed setting locks an account rather than opens it.
---@param key string
---@return boolean
function ways_in.has_verifying_passkey(key)
    return fun.any(function(passkey)
        return passkey.verifies_user
    end, box.space.passkeys:select(key))
end

--- A passkey is one more way in. Only where a factor is required does it also close the weaker ways.
---@param key string
---@param needs_factor boolean?
---@return boolean
function ways_in.is_guarded(key, needs_factor)
    return box.space.totp:get(key) ~= nil or (needs_factor == true and ways_in.has_verifying_passkey(key))
end

return ways_in
