-- Hands queued events out to the copies of the service. These work on a whole shard, so that one write serves many.

local holds = require('app.storage.webhooks.holds')
local is_own_bucket = require('app.storage.platform.is_own_bucket')
local outbox = require('app.storage.webhooks.outbox')
local subscriptions = require('app.storage.webhooks.subscriptions')

local MAX_ROWS = 1000

local deliveries = {}

---@param row box.tuple?
---@return boolean
local function is_own(row)
    return row ~= nil and is_own_bucket(row.bucket_id)
end

---@param row box.tuple
---@return table
local function describe(row)
    return {
        id = row.id,
        due_at = row.due_at,
        failures = row.failures,
        cause = row.cause,
        is_bulk = row.is_bulk,
        event = row.event,
    }
end

---@param outcome {id: string, cause?: string, due_at?: integer} with no cause, it was delivered
local function settle(outcome)
    if not is_own(box.space.deliveries:get(outcome.id)) then
        return
    elseif outcome.cause == nil then
        box.space.deliveries:delete(outcome.id)
    else
        box.space.deliveries:update(outcome.id, {
            { '=', 'due_at', outcome.due_at }, { '=', 'has_failed', true }, { '+', 'failures', 1 },
            { '=', 'cause', outcome.cause },
        })
    end
end

---@class Exchange
---@field subscription Subscription
---@field outcomes table[]
---@field now integer
---@field limit integer
---@field bulk_limit? integer how many within the limit may be an import's
---@field lease_until integer

---@param args Exchange
---@param is_bulk true|cdata `box.NULL` for the live ones
---@param limit integer
---@param leased table[] it adds to these
local function lease(args, is_bulk, limit, leased)
    local due, read, index, lane = {}, 0, box.space.deliveries.index.lane, { is_bulk, args.subscription.name }
    local last = index:max(lane)
    local is_stranded = last ~= nil and last.due_at > args.now and holds.is_over(last.due_at, args.now)
    for _, row in index:pairs(lane, { iterator = is_stranded and 'REQ' or 'EQ' }) do
        read = read + 1
        if #due >= limit or not holds.is_over(row.due_at, args.now) or read > MAX_ROWS then
            break
        end
        due[#due + 1] = is_own(row) and row or nil
    end
    for _, row in ipairs(due) do
        if row.expires_at > args.now or not outbox.expire(row, args.now) then
            table.insert(leased, describe(box.space.deliveries:update(row.id, { { '=', 'due_at', args.lease_until } })))
        end
    end
end

--- Takes the outcomes of attempts, and hides further events from the other copies until `lease_until`.
---@param args Exchange
---@return {leased: table[], given_up: integer, holds: Holds} with the count of those given up since the last call
function deliveries.exchange(args)
    local name, leased = args.subscription.name, {}
    subscriptions.adopt(args.subscription)
    for _, outcome in ipairs(args.outcomes) do
        settle(outcome)
    end
    if not holds.is_any_on(box.space.subscriptions:get(name), args.now) then
        lease(args, box.NULL, args.limit, leased)
        lease(args, true, math.min(args.limit - #leased, args.bulk_limit or args.limit), leased)
    end
    local row = box.space.subscriptions:get(name)
    if row.reported ~= row.given_up then
        box.space.subscriptions:update(name, { { '=', 'reported', row.given_up } })
    end
    return { leased = leased, given_up = row.given_up - row.reported, holds = holds.of(row) }
end

---@param args {webhook: string, limit: integer}
---@return table[] the newest first
function deliveries.list_failed(args)
    local failed = {}
    local options = { iterator = 'REQ', limit = args.limit }
    for _, row in ipairs(box.space.deliveries.index.age:select({ args.webhook, true }, options)) do
        failed[#failed + 1] = is_own(row) and describe(row) or nil
    end
    return failed
end

--- Ends the pause of one event that has failed, or of those with the longest, and any hold on the webhook.
---@param args {webhook: string, now: integer, id?: string}
---@return {count: integer}
function deliveries.hasten(args)
    local space, count = box.space.deliveries, 0
    holds.lift(args.webhook, args.now)
    local rows = args.id ~= nil and space:select(args.id)
        or space.index.due:select(args.webhook, { iterator = 'REQ', limit = MAX_ROWS })
    for _, row in ipairs(rows) do
        if row.webhook == args.webhook and row.has_failed and row.due_at > args.now and is_own(row) then
            space:update(row.id, { { '=', 'due_at', args.now } })
            count = count + 1
        end
    end
    return { count = count }
end

--- Ends a subscription, and drops some of its events. Call it until it counts none.
---@param args {webhook: string}
---@return {count: integer}
function deliveries.unsubscribe(args)
    local count = box.space.subscriptions:delete(args.webhook) and 1 or 0
    for _, row in ipairs(box.space.deliveries.index.due:select(args.webhook, { limit = MAX_ROWS })) do
        box.space.deliveries:delete(row.id)
        count = count + 1
    end
    return { count = count }
end

return deliveries
