-- Has the migrations rock bring this shard up to date. Its own `up` needs every instance of the cluster alive,
-- so each leader runs its local step instead, and replicas get the result like any other write.

local fiber = require('fiber')
local migrator = require('migrator')

local schema = {}

local is_current = false
local turn = fiber.channel(1)

--- Whether this process has applied, or found applied, every migration that it came with.
---@return boolean
function schema.is_current()
    return is_current
end

---@return string[] the names applied now
function schema.migrate()
    turn:put(true)
    local ran, result = pcall(migrator.upgrade)
    turn:get()
    if not ran then
        error(('A migration failed: %s'):format(type(result) == 'table' and result.err or result), 0)
    end
    is_current = true
    return result.applied_now
end

return schema
