-- Counts what is limited. A row is known by a hash, so its size is fixed and no mistyped login is kept.

local digest = require('digest')
local is_in_future = require('app.storage.platform.is_in_future')
local refusals = require('app.storage.refusals')

local SHARE_OF_MEMORY = 0.05
local BYTES_PER_ROW = 200

local counters = {}

--- `count` events at once, and then one each time a `count`th of the period has passed.
---@class Rate
---@field count integer
---@field period integer milliseconds

---@param key string a login's key, or another name for what is counted
---@return string
local function subject_of(key)
    return digest.base64_encode(digest.sha256(key):sub(1, 15))
end

---@param row box.tuple
---@param now integer
---@return boolean
local function is_current(row, now)
    return row.expires_at > now and not is_in_future(row.counted_at or 0, now)
end

---@param key string
---@param scope string
---@param now integer
---@return box.tuple?
function counters.find(key, scope, now)
    local row = box.space.counters:get({ subject_of(key), scope })
    local counts = row ~= nil and is_current(row, now)
    return counts and row or nil
end

--- At the limit of rows, those of no user give way first, so made-up logins cannot flush a real one's count.
---@param bucket_id integer
---@param key string
---@param scope string
---@param state {counted_at: integer, expires_at: integer, failures?: integer, free_at?: integer}
function counters.save(bucket_id, key, scope, state)
    local space, subject = box.space.counters, subject_of(key)
    local max_rows = box.cfg.memtx_memory * SHARE_OF_MEMORY / BYTES_PER_ROW
    if space:len() >= max_rows and space:get({ subject, scope }) == nil then
        local evicted = space.index.eviction:min()
        space:delete({ evicted.subject, evicted.scope })
    end
    local has_user = box.space.users:get(key) ~= nil
    local failures, free_at = state.failures or 0, state.free_at or 0
    space:replace({ subject, scope, bucket_id, has_user, state.expires_at, failures, free_at, state.counted_at })
end

---@param key string
---@param scope string? all of them if it is left out
function counters.clear(key, scope)
    for _, row in ipairs(box.space.counters:select({ subject_of(key), scope })) do
        box.space.counters:delete({ row.subject, row.scope })
    end
end

---@param key string
---@return box.tuple[]
function counters.of_key(key)
    return box.space.counters:select(subject_of(key))
end

---@param key string
---@param now integer
---@return box.tuple[] those that still count
function counters.current_of(key, now)
    local current = {}
    for _, row in ipairs(counters.of_key(key)) do
        current[#current + 1] = is_current(row, now) and row or nil
    end
    return current
end

---@param key string
---@param now integer
---@return {wrong_guesses: integer, throttled_until?: integer}
function counters.disclose(key, now)
    local failures, free_at = 0, now
    for _, counter in ipairs(counters.current_of(key, now)) do
        failures = failures + counter.failures
        free_at = math.max(free_at, counter.free_at)
    end
    return { wrong_guesses = failures, throttled_until = free_at > now and free_at or nil }
end

--- Under another rate, what was spent would mean something else. So a changed limit starts afresh.
---@param scope string
---@param rate Rate
---@return string
local function scope_under(scope, rate)
    return ('%s %d/%d'):format(scope, rate.count, rate.period)
end

--- A rate's row expires when all that was spent has been earned back.
---@param key string
---@param scope string
---@param rate Rate?
---@param now integer
---@return integer milliseconds until the rate allows one more event
function counters.wait(key, scope, rate, now)
    local row = rate ~= nil and counters.find(key, scope_under(scope, rate), now)
    if not row then
        return 0
    end
    local debt = row.expires_at - math.max(now, row.counted_at or 0)
    return math.max(0, debt - math.ceil(rate.period / rate.count) * (rate.count - 1))
end

---@param bucket_id integer
---@param key string
---@param scope string
---@param rate Rate? without one, nothing is counted
---@param now integer
---@return integer wait 0 if the event was allowed and counted
function counters.spend(bucket_id, key, scope, rate, now)
    local wait = counters.wait(key, scope, rate, now)
    if wait == 0 and rate ~= nil then
        scope = scope_under(scope, rate)
        local row = counters.find(key, scope, now)
        local earned_back_at = (row and row.expires_at or now) + math.ceil(rate.period / rate.count)
        local counted_at = math.max(now, row and row.counted_at or 0)
        counters.save(bucket_id, key, scope, { counted_at = counted_at, expires_at = earned_back_at })
    end
    return wait
end

---@param wait integer milliseconds
function counters.refuse_unless_free(wait)
    if wait > 0 then
        refusals.raise({ code = 'throttled', message = 'A limit is reached', wait_ms = wait })
    end
end

---@param args {key: string, rate: Rate, now: integer}
---@return true
function counters.check_rate(_, args)
    counters.refuse_unless_free(counters.wait(args.key, 'rate', args.rate, args.now))
    return true
end

---@param bucket_id integer
---@param args {key: string, rate: Rate, now: integer}
function counters.spend_rate(bucket_id, args)
    counters.refuse_unless_free(counters.spend(bucket_id, args.key, 'rate', args.rate, args.now))
end

---@param args {key: string}
function counters.clear_rate(_, args)
    counters.clear(args.key)
end

return counters
