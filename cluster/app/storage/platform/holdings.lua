-- The user's side of a claim. Getting one takes three steps, under a stamp that is never used again:
--   1. Here: an intent, which is a task to release the claim.
--   2. In the claim's bucket: the claim.
--   3. Here: the intent turns into a holding, unless a rival or the task's worker has touched it.
-- A stamp with no holding and no untouched intent is dead for good, and anyone may take its claim.

local refuse = require('app.storage.refusals').refuse
local tasks = require('app.storage.platform.tasks')
local user_record = require('app.storage.platform.user_record')

local INTENT_LIFETIME_MS = 60 * 1000

local holdings = {}

---@class Holding
---@field name string `email`, `oauth:` and a provider's name, or `login:` and a login's key
---@field stamp string
---@field created_at integer
---@field label? string

---@param stamp string
---@return box.tuple?
local function live_intent(stamp)
    local task = box.space.tasks:get(stamp)
    local is_untouched = task ~= nil and task.attempts == 0
    return is_untouched and task or nil
end

---@param row {bucket_id: integer, user_key: string, claim: string, stamp: string}
---@param due_at integer
---@param attempts integer
local function queue_release(row, due_at, attempts)
    tasks.add({
        id = row.stamp,
        bucket_id = row.bucket_id,
        owner = row.user_key,
        kind = 'release_claim',
        details = { claim = row.claim },
        due_at = due_at,
        attempts = attempts,
    })
end

---@param key string
---@param stamp string
---@return boolean
function holdings.has_stamp(key, stamp)
    return box.space.holdings:pairs(key):any(function(holding)
        return holding.stamp == stamp
    end)
end

---@param key string
---@param prefix string
---@return box.tuple[]
function holdings.starting_with(key, prefix)
    return box.space.holdings:pairs(key):filter(function(holding)
        return holding.name:startswith(prefix)
    end):totable()
end

---@param key string
---@param name string
---@return string?
function holdings.claim_of(key, name)
    local holding = box.space.holdings:get({ key, name })
    return holding and holding.claim
end

---@param bucket_id integer
---@param args {key: string, claim: string, stamp: string, now: integer}
function holdings.intend(bucket_id, args)
    local row = { bucket_id = bucket_id, user_key = args.key, claim = args.claim, stamp = args.stamp }
    queue_release(row, args.now + INTENT_LIFETIME_MS, 0)
end

---@param args {key: string, stamp: string, cancels?: boolean} with `cancels`, an intent dies
---@return 'held'|'intended'|'dead'
function holdings.contest(_, args)
    if holdings.has_stamp(args.key, args.stamp) then
        return 'held'
    elseif live_intent(args.stamp) == nil then
        return 'dead'
    elseif args.cancels ~= true then
        return 'intended'
    end
    box.space.tasks:update(args.stamp, { { '=', 'attempts', 1 }, { '=', 'due_at', 0 } })
    return 'dead'
end

---@param holding Holding
function holdings.confirm(holding)
    local intent = live_intent(holding.stamp)
    if intent == nil then
        refuse('claim_lost', 'The claim was given up or contested')
    end
    box.space.tasks:delete(intent.id)
    local row = table.copy(holding)
    row.user_key, row.bucket_id, row.claim = intent.user_key, intent.bucket_id, intent.details.claim
    box.space.holdings:insert(assert(box.space.holdings:frommap(row)))
end

--- The claim is free from this moment. The task only clears its row away.
---@param key string
---@param name string? all of them if it is left out
function holdings.drop(key, name)
    for _, holding in ipairs(box.space.holdings:select({ key, name })) do
        box.space.holdings:delete({ key, holding.name })
        queue_release(holding, 0, 1)
    end
end

---@param args {key: string, stamp: string}
---@return table?
function holdings.get_holder(_, args)
    local is_held = holdings.has_stamp(args.key, args.stamp)
    return is_held and user_record.describe(box.space.users:get(args.key)) or nil
end

return holdings
