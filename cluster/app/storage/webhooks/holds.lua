-- What keeps a whole webhook's events back: it is `paused` until an operator resumes it, or `slowed` until a time.
-- The senders carry these from shard to shard, so one that was down learns of them too.

local is_in_future = require('app.storage.platform.is_in_future')

-- Neither a webhook nor an event is put off for longer.
local MAX_PAUSE_MS = 3600 * 1000

local holds = {}

---@param ends_at integer
---@param now integer
---@return boolean whether the wait is over, or was set by a clock that has since been set back
function holds.is_over(ends_at, now)
    return ends_at <= now or is_in_future(ends_at - MAX_PAUSE_MS, now)
end

---@class Hold
---@field set_at integer of two versions, the later holds
---@field is_on boolean
---@field ends_at? integer

---@alias Holds {paused?: Hold, slowed?: Hold}

---@param subscription box.tuple?
---@return Holds
function holds.of(subscription)
    return setmetatable(subscription and subscription.holds or {}, { __serialize = 'map' })
end

---@param name string
---@param newer Holds
local function save(name, newer)
    local row = box.space.subscriptions:get(name):tomap({ names_only = true })
    row.holds = newer
    box.space.subscriptions:replace(assert(box.space.subscriptions:frommap(row)))
end

---@param name string of a subscription that exists
---@param offered Holds
function holds.adopt(name, offered)
    local own = holds.of(box.space.subscriptions:get(name))
    for kind, hold in pairs(offered) do
        if own[kind] == nil or own[kind].set_at < hold.set_at then
            own[kind] = hold
            save(name, own)
        end
    end
end

---@param name string
---@param now integer
function holds.lift(name, now)
    local own = holds.of(box.space.subscriptions:get(name))
    for kind, hold in pairs(own) do
        if hold.is_on then
            own[kind] = { set_at = math.max(now, hold.set_at + 1), is_on = false }
            save(name, own)
        end
    end
end

---@param subscription box.tuple
---@param now integer
---@return boolean
function holds.is_any_on(subscription, now)
    for _, hold in pairs(holds.of(subscription)) do
        if hold.is_on and (hold.ends_at == nil or not holds.is_over(hold.ends_at, now)) then
            return true
        end
    end
    return false
end

return holds
