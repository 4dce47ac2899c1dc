-- Limits the guesses at one account. A guess is judged again after its hash is computed, and its outcome is told only
-- if it is still within the limits. So parallel wrong guesses gain nothing, and parallel right ones all pass.
--
-- Each name of an account is counted as a name of nobody would be, and only that count gives `throttled`. Once all its
-- names together are past a limit, every guess is called wrong. So no answer tells which names belong together.

local counters = require('app.storage.platform.counters')
local holdings = require('app.storage.platform.holdings')
local user_record = require('app.storage.platform.user_record')

local HOUR_MS = 3600 * 1000
local FIRST_WAIT_MS = 30 * 1000
local MAX_WAIT_MS = HOUR_MS
local MAX_MEMORY_HOURS = 24
local MAX_LISTED_LOCKS = 10
local ALL_NETWORKS = 'guesses'
local ALL_NAMES = 'account'
-- What the scope of a name's counts starts with.
local NAMES = { first_login = '', later_login = 'login ', address = 'email ' }

local guesses = {}

---@class Guess
---@field key string
---@field login_key? string the login that was typed, if it is not `key`
---@field stamp? string or the claim of the address that was typed
---@field network string
---@field now integer
---@field free_guesses? integer wrong ones from this network before it has to wait
---@field login_rate? Rate wrong ones from all the networks that the user has not signed in from
---@field is_right? boolean

---@param guess Guess
---@return box.tuple? user
---@return string name
local function resolve(guess)
    local user = box.space.users:get(guess.key)
    if guess.stamp ~= nil then
        return holdings.has_stamp(guess.key, guess.stamp) and user or nil, NAMES.address
    end
    local is_named = user ~= nil and user_record.login_key(user) == (guess.login_key or guess.key)
    local name = guess.login_key ~= nil and NAMES.later_login or NAMES.first_login
    return is_named and user or nil, name
end

---@param guess Guess
---@param user box.tuple?
---@return Rate?
local function shared_rate(guess, user)
    if user ~= nil and user_record.knows_network(user, guess.network) then
        return nil
    end
    return guess.login_rate
end

---@param failures integer
---@param guess Guess
---@return integer?
local function wait_after(failures, guess)
    local excess = failures - guess.free_guesses
    return excess >= 0 and math.min(FIRST_WAIT_MS * 2 ^ excess, MAX_WAIT_MS) or nil
end

---@param failures integer
---@return integer
local function memory_of(failures)
    return math.min(failures, MAX_MEMORY_HOURS) * HOUR_MS
end

---@param guess Guess
---@param user box.tuple?
---@param name string
local function admit(guess, user, name)
    local own = guess.free_guesses ~= nil and counters.find(guess.key, name .. guess.network, guess.now)
    local shared_wait = counters.wait(guess.key, name .. ALL_NETWORKS, shared_rate(guess, user), guess.now)
    counters.refuse_unless_free(math.max(shared_wait, own and own.free_at - guess.now or 0))
end

---@param guess Guess
---@return integer until when the guesses from this network, at all the account's names together, are called wrong
local function network_free_at(guess)
    local failures, last_at = 0, 0
    for _, name in pairs(guess.free_guesses ~= nil and NAMES or {}) do
        local row = counters.find(guess.key, name .. guess.network, guess.now)
        if row ~= nil then
            failures, last_at = failures + row.failures, math.max(last_at, row.expires_at - memory_of(row.failures))
        end
    end
    local wait = failures > 0 and wait_after(failures, guess)
    return wait and last_at + wait or 0
end

---@param guess Guess
---@param user box.tuple?
---@return boolean
local function is_account_spent(guess, user)
    return guess.now < network_free_at(guess)
        or counters.wait(guess.key, ALL_NAMES, shared_rate(guess, user), guess.now) > 0
end

---@class Lock
---@field free_at integer
---@field network? string without one, it holds for every network that the user has not signed in from

---@param key string
---@param limits {now: integer, free_guesses?: integer, login_rate?: Rate}
---@return Lock[]
function guesses.list_locks(key, limits)
    local locks, is_listed, now = {}, {}, limits.now
    for _, row in ipairs(counters.current_of(key, now)) do
        local network = row.failures > 0 and row.scope:match('%S+$')
        if network and not is_listed[network] and #locks < MAX_LISTED_LOCKS then
            is_listed[network] = true
            local guess = { key = key, network = network, now = now, free_guesses = limits.free_guesses }
            local free_at = network_free_at(guess)
            locks[#locks + 1] = free_at > now and { network = network, free_at = free_at } or nil
        end
    end
    local wait = counters.wait(key, ALL_NAMES, limits.login_rate, now)
    locks[#locks + 1] = wait > 0 and { free_at = now + wait } or nil
    return locks
end

---@param bucket_id integer
---@param guess Guess
---@param scope string
local function count_failure(bucket_id, guess, scope)
    local earlier = counters.find(guess.key, scope, guess.now)
    local failures = (earlier and earlier.failures or 0) + 1
    local wait = wait_after(failures, guess)
    counters.save(bucket_id, guess.key, scope, {
        counted_at = guess.now,
        failures = failures,
        free_at = wait and guess.now + wait,
        expires_at = guess.now + memory_of(failures),
    })
end

---@param key string
---@param network string? all of them if it is left out
function guesses.forget(key, network)
    for _, name in pairs(NAMES) do
        counters.clear(key, network and name .. network)
    end
end

---@param guess Guess
---@return {user?: table, home?: string} the user with the password hash, or the key under which to ask again
function guesses.begin(_, guess)
    local user, name = resolve(guess)
    local claim = user == nil and name == NAMES.first_login and box.space.claims:get(guess.key)
    if claim then
        return { home = claim.user_key }
    end
    admit(guess, user, name)
    return { user = user and user_record.describe_with_password(user) }
end

--- What `settle` has answered.
---@param guess Guess
---@return boolean
function guesses.recall(_, guess)
    return guess.is_right ~= true or not is_account_spent(guess, (resolve(guess)))
end

---@param bucket_id integer
---@param guess Guess
---@return boolean false if a right guess must be called wrong
function guesses.settle(bucket_id, guess)
    local user, name = resolve(guess)
    admit(guess, user, name)
    if not is_account_spent(guess, user) and guess.is_right == true then
        guesses.forget(guess.key, guess.network)
        return true
    end
    counters.spend(bucket_id, guess.key, name .. ALL_NETWORKS, shared_rate(guess, user), guess.now)
    counters.spend(bucket_id, guess.key, ALL_NAMES, user and shared_rate(guess, user), guess.now)
    if guess.free_guesses ~= nil then
        count_failure(bucket_id, guess, name .. guess.network)
    end
    return guess.is_right ~= true
end

return guesses
