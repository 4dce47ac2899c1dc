-- Removes expired rows from each space that has an index named expiry, and old history.
-- Reads check expiry themselves, so this only frees memory.

local clock = require('clock')
local history = require('app.storage.history.events')
local periodic = require('app.periodic')
local portable = require('app.storage.platform.portable')
local spaces = require('app.storage.spaces')

local BATCH_SIZE = 500
local INTERVAL_SECONDS = 1

local sweeper = {}

---@param space box.space with an `expires_at` field and an `expiry` index on it
---@param now number
---@return integer removed
local function sweep_batch(space, now)
    local removed, remove = 0, spaces[space.name].expire
    for _, row in ipairs(space.index.expiry:select({}, { limit = BATCH_SIZE })) do
        if row.expires_at > now then
            break
        end
        if remove ~= nil then
            remove(row)
        else
            space:delete(portable.key_of(space, row))
        end
        removed = removed + 1
    end
    return removed
end

---@param may_write fun(): boolean
---@return fun() stop
function sweeper.start(may_write)
    return periodic('burrow.sweeper', INTERVAL_SECONDS, function()
        for name in pairs(spaces) do
            local space = box.space[name]
            local may_have_more = space ~= nil and space.index.expiry ~= nil
            while may_have_more and may_write() do
                may_have_more = box.atomic(sweep_batch, space, clock.time() * 1000) == BATCH_SIZE
            end
        end
        local has_old_history = box.space.burrow_settings ~= nil
        while has_old_history and may_write() do
            has_old_history = box.atomic(history.sweep)
        end
    end)
end

return sweeper
