local capacity = require('app.storage.machinery.capacity')
local extension_report = require('app.extension.report')
local subscriptions = require('app.storage.webhooks.subscriptions')

---@class ShardStats
---@field users integer
---@field sessions integer
---@field tasks integer
---@field webhooks table[]
---@field extension_spaces {name: string, rows: integer, bytes: integer}[]
---@field memory_used integer bytes that count against the limit; at the limit, the shard is full
---@field memory_data integer bytes in rows and indexes
---@field memory_limit integer bytes
---@field name? string
---@field buckets? integer
---@field moving_buckets? integer on their way in or out, or sent and not yet cleared away
---@field copies? integer that hold every acknowledged write
---@field in_sync? string[] the uuids of those
---@field lags? table<string, number> seconds, by the uuid of each replica
---@field instances? {name: string, uri: string, is_leader: boolean, is_alive: boolean, is_in_sync: boolean}[]
---@field configured_copies? integer
---@field failure? string in place of all but the name, when the shard does not answer

---@param name string
---@return integer
local function count(name)
    local space = box.space[name]
    local is_migrated = space ~= nil and space.index[0] ~= nil
    return is_migrated and space:len() or 0
end

---@return ShardStats
return function()
    local memory = box.slab.info()
    return {
        users = count('users'),
        sessions = count('sessions'),
        tasks = count('tasks'),
        webhooks = subscriptions.describe(),
        extension_spaces = extension_report.memory(),
        memory_used = math.floor(capacity.share() * memory.quota_size),
        memory_data = memory.arena_used,
        memory_limit = memory.quota_size,
    }
end
