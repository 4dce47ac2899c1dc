-- Finds the users of one shard. Either the walk by login or the scan of a range would find them all, and which is
-- quicker depends on the data. So they take turns, and the first to finish ends the search.

local indexer = require('app.storage.search.indexer')
local is_own_bucket = require('app.storage.platform.is_own_bucket')
local Matches = require('app.storage.search.matches')
local new_walk = require('app.storage.search.walk')
local ranges_of = require('app.storage.search.ranges')
local shard_buckets = require('app.storage.platform.shard_buckets')
local slices = require('app.storage.machinery.slices')
local user_record = require('app.storage.platform.user_record')
local words = require('app.storage.search.words')

-- The JIT compiler of Tarantool 2.6 can crash on a search, or give a wrong page.
jit.off(true, true)

-- Counting a range takes as long as it is, so it is only asked whether it is beyond each of these rows of terms.
local SIZES = { 500, 2000, 8000, 40000 }
local MAX_COUNTED_IN_A_CALL = 30000

local search = {}

---@param ranges Range[]
---@return Range? one of the smallest, unless all are large
local function find_small(ranges)
    for _, size in ipairs(SIZES) do
        for _, range in ipairs(ranges) do
            if not slices.run(function() return range.has_more_than(size) end) then
                return range
            end
        end
    end
    return nil
end

---@param matches Matches
---@return Scan[]
---@return integer rows that the walk reads in each turn
local function plan(matches)
    local ranges, scans = ranges_of(matches), {}
    local has_no_choice = #ranges == 1 and matches.query.limit ~= nil
    local best = has_no_choice and ranges[1] or find_small(ranges)
    if best ~= nil then
        return { best.scan() }, slices.ROWS / (has_no_choice and 4 or 16)
    end
    -- To count them all, a scan would have to finish within one call.
    for position, range in ipairs(matches.query.limit and ranges or {}) do
        scans[position] = range.scan()
    end
    return scans, slices.ROWS
end

--- A text with no word in it, such as an emoji, can still be the start of a login.
---@param query UserQuery
local function read_text(query)
    local found = words.of(query.text or '')
    if #found > 0 then
        query.words = found
    elseif query.text ~= nil and query.prefix == '' then
        query.prefix = query.text
    end
end

---@param query UserQuery
---@return Matches
---@return string? horizon if it stopped early, the login up to which it has found them all
local function find(query)
    read_text(query)
    local matches, is_time_up = Matches.new(query), slices.timer()
    local scans, rows_of_walk = plan(matches)
    local walk = new_walk(matches)
    repeat
        for _, scan in ipairs(scans) do
            if slices.run(function() return scan.advance(slices.ROWS) end) then
                return matches
            end
        end
        if slices.run(function() return walk.advance(rows_of_walk) end) then
            return matches
        end
    until is_time_up() or (#scans == 0 and #matches.found >= MAX_COUNTED_IN_A_CALL)
    return matches, walk.position
end

---@param query UserQuery
---@return {login: string, key: string, bucket_id: integer}[] in order, if the query has a limit
---@return string? horizon
local function find_certain(query)
    local matches, horizon = find(query)
    if query.limit ~= nil then
        matches:trim()
    end
    if horizon == nil then
        return matches.found
    end
    local certain = {}
    for _, match in ipairs(matches.found) do
        certain[#certain + 1] = not matches.order.precedes(horizon, match.login) and match or nil
    end
    return certain, horizon
end

---@param query UserQuery with a limit
---@return {users: table[], horizon?: string, indexing?: string}
search.list_users = shard_buckets.watching(function(query)
    local found, horizon = find_certain(query)
    local users = {}
    for _, match in ipairs(found) do
        local user = box.space.users:get(match.key)
        -- They may have gone while others ran.
        if user ~= nil then
            users[#users + 1] = user_record.describe(user)
            users[#users].is_moving = not is_own_bucket(user.bucket_id) or nil
        end
    end
    return { users = users, horizon = horizon, indexing = query.words and indexer.state() }
end)

---@param query UserQuery
---@return boolean
local function asks_for_all(query)
    local condition = query.text or query.uuid or query.email or query.role or query.created_at or query.signed_in_at
    return condition == nil and query.disabled == nil and query.prefix == '' and query.after == ''
end

--- It leaves out the users of a bucket that is on its way.
---@param query UserQuery with a limit, it may stop there
---@return {count: integer, horizon?: string}
function search.count_users(query)
    if asks_for_all(query) and shard_buckets.are_at_rest() then
        return { count = box.space.users:len() }
    end
    local found, horizon = find_certain(query)
    local count = #found
    for _, match in ipairs(not shard_buckets.are_at_rest() and found or {}) do
        count = count - (is_own_bucket(match.bucket_id) and 0 or 1)
    end
    return { count = count, horizon = horizon }
end

return search
