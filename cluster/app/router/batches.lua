-- Sends the items of a batch to their shards, in one call to each.

local fiber = require('fiber')
local procedures = require('app.procedures')
local vshard = require('vshard')

local READ_SECONDS = 1
local WRITE_SECONDS = 4

---@class ShardsPart: BatchPart
---@field shard table
---@field items BatchItem[]

---@param items BatchItem[]
---@return ShardsPart[]
local function by_shard(items)
    local parts, part_of = {}, {}
    -- `route` would search every shard for a bucket that is not in the map, and hold the others up.
    local routes = vshard.router.static.route_map
    for place, item in ipairs(items) do
        local shard = routes[item[1]]
        if shard then
            local part = part_of[shard]
            if part == nil then
                part = { shard = shard, items = {}, places = {} }
                part_of[shard], parts[#parts + 1] = part, part
            end
            part.items[#part.items + 1], part.places[#part.places + 1] = item, place
        end
    end
    return parts
end

---@param name string
---@param part ShardsPart
---@return BatchPart
local function ask(name, part)
    local shard, writes = part.shard, procedures[name].writes
    local options = { timeout = writes and WRITE_SECONDS or READ_SECONDS }
    local ran, answers = pcall(shard.callrw, shard, 'burrow_storage.call_each', { name, part.items }, options)
    if not ran or type(answers) ~= 'string' then
        local unknown = { box.NULL, { code = 'unavailable', message = 'A shard gave no answer', maybe_applied = true } }
        answers = {}
        for position in ipairs(part.items) do
            answers[position] = writes and unknown or false
        end
    end
    return { places = part.places, answers = answers }
end

--- Each shard's answers but the last are pushed as they come, so that none waits for another shard.
---@param name string
---@param items BatchItem[]
---@return BatchPart
return function(name, items)
    local parts = by_shard(items)
    if #parts == 0 then
        return { answers = {} }
    elseif #parts == 1 then
        return ask(name, parts[1])
    end
    local done = fiber.channel(#parts)
    for _, part in ipairs(parts) do
        fiber.create(function()
            done:put(ask(name, part))
        end)
    end
    for _ = 2, #parts do
        box.session.push(done:get())
    end
    return done:get()
end
