-- The next date at which an account expires or its ban ends. When the date comes, a task applies it, so that the change
-- is a write like any other: durable, with a new revision, and told to the webhooks.

local clock = require('clock')
local tasks = require('app.storage.platform.tasks')

local REMINDER_MS = 60 * 1000

local account_dates = {}

--- Each way in asks this itself, so an expiry holds even before its task has run.
---@param user box.tuple
---@param now integer
---@return boolean
function account_dates.has_expired(user, now)
    local expires_at = user.expires_at
    return expires_at ~= nil and expires_at <= now
end

--- Call it after each write that may have changed the dates, or whether the user is disabled.
---@param user box.tuple|table in a table, an empty field may be box.NULL
function account_dates.follow(user)
    local date = user.expires_at
    if user.disabled == true then
        date = user.disabled_until
    end
    if date ~= nil then
        box.space.account_dates:replace({ user.key, user.bucket_id, date })
    elseif box.space.account_dates:len() > 0 then
        box.space.account_dates:delete(user.key)
    end
end

--- The row stays until the date is applied, as a bucket that is moving could leave the task behind.
---@param row box.tuple
function account_dates.queue_task(row)
    tasks.add({
        id = 'dates of ' .. row.user_key,
        bucket_id = row.bucket_id,
        owner = row.user_key,
        kind = 'account_dates',
        details = setmetatable({}, { __serialize = 'map' }),
        due_at = 0,
    })
    box.space.account_dates:replace({ row.user_key, row.bucket_id, math.floor(clock.time() * 1000) + REMINDER_MS })
end

return account_dates
