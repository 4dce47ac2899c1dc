-- One page of an extension's rows, from one bucket or merged from every shard. A row that stays as it is during the
-- walk is never missed or given twice, even while its bucket moves.

local digest = require('digest')
local fun = require('fun')
local in_parallel = require('app.in_parallel')
local key_def = require('key_def')
local msgpack = require('msgpack')
local portable = require('app.storage.platform.portable')
local refusals = require('app.storage.refusals')

local row_search = {}

--- Raises unless all answer.
---@param answers ShardAnswer[]
---@return table[] their results
function row_search.results_of(answers)
    local results = {}
    for position, answer in ipairs(answers) do
        if answer.result == nil then
            refusals.refuse('unavailable', 'Shard %s cannot be reached: %s', answer.name, answer.failure)
        elseif answer.result.refusal ~= nil then
            refusals.raise(answer.result.refusal)
        end
        results[position] = answer.result
    end
    return results
end

--- Two rounds on a cluster: a bucket that slips between the shards' answers in the first is in place in the second.
---@param backend Backend
---@param name string of a shard procedure
---@param args table
---@return table[]
function row_search.ask_every_shard(backend, name, args)
    local results, is_covered = {}, false
    for _ = 1, 2 do
        local buckets = 0
        for _, result in ipairs(row_search.results_of(backend.call_shards(name, args))) do
            if result.buckets == nil then
                return { result }
            end
            results[#results + 1], buckets = result, buckets + result.buckets
        end
        is_covered = is_covered or buckets >= backend.bucket_count()
    end
    if not is_covered then
        refusals.refuse('unavailable', 'Some buckets are on a shard that the router does not know yet')
    end
    return results
end

---@param backend Backend
---@param bucket_id integer
---@param query RowQuery
---@return RowsFound
local function find_in_bucket(backend, bucket_id, query)
    local call = { name = 'burrow_find', args = query, user = query.user }
    local answer, refused = backend.call('burrow_read_extension', bucket_id, call)
    return refused ~= nil and refusals.raise(refused) or answer.result
end

---@class Candidate
---@field tuple box.tuple
---@field row table|false
---@field bucket_id integer
---@field found RowsFound
---@field is_moving boolean

---@param tuple any
---@param found RowsFound
---@param is_moving boolean
---@return Candidate
local function candidate_of(tuple, found, is_moving)
    local bucket_id = tuple[fun.index('bucket_id', found.fields)]
    local row = portable.every_field_of(tuple, found.fields)
    return { tuple = box.tuple.new(tuple), row = row, bucket_id = bucket_id, found = found, is_moving = is_moving }
end

--- Each row once, in order, as far as every answer reaches.
---@param results RowsFound[]
---@param order key_def
---@param direction integer
---@return Candidate[]
---@return boolean whether any answer was cut off
local function merge(results, order, direction)
    local by_position, horizon = {}, nil
    for _, found in ipairs(results) do
        local candidate
        for place, tuple in ipairs(found.rows) do
            candidate = candidate_of(tuple, found, found.moving[place])
            local position = msgpack.encode(order:extract_key(candidate.tuple))
            if by_position[position] == nil or not candidate.is_moving then
                by_position[position] = candidate
            end
        end
        if found.has_more and (horizon == nil or direction * order:compare(candidate.tuple, horizon) < 0) then
            horizon = candidate.tuple
        end
    end
    local candidates = {}
    for _, candidate in pairs(by_position) do
        if horizon == nil or direction * order:compare(candidate.tuple, horizon) <= 0 then
            table.insert(candidates, candidate)
        end
    end
    table.sort(candidates, function(a, b)
        return direction * order:compare(a.tuple, b.tuple) < 0
    end)
    return candidates, horizon ~= nil
end

--- Asks the bucket, wherever it is now.
---@param backend Backend
---@param space string
---@param copy Candidate
---@param order key_def
---@return table|false the row, unless it is gone from that position
local function refresh(backend, space, copy, order)
    local key = key_def.new(copy.found.identity):extract_key(copy.tuple):totable()
    local found = find_in_bucket(backend, copy.bucket_id, {
        space = space, index = copy.found.primary, key = key, limit = 1,
    })
    local current = found.rows[1] and candidate_of(found.rows[1], found, false)
    return current ~= nil and order:compare(current.tuple, copy.tuple) == 0 and current.row
end

---@param cursor any
---@return any[]
local function position_of(cursor)
    local is_read, position = pcall(function()
        return (msgpack.decode(digest.base64_decode(cursor)))
    end)
    return is_read and type(position) == 'table' and position or refusals.refuse('bad_cursor', 'This is no cursor')
end

---@param backend Backend
---@param query RowQuery with `cursor` in place of `after`, and `bucket_id` and any `user` if one bucket has all
---@return {rows: table[], cursor?: string}
function row_search.page(backend, query)
    query.after = query.cursor ~= nil and position_of(query.cursor) or nil
    local results = query.bucket_id ~= nil and { find_in_bucket(backend, query.bucket_id, query) }
        or row_search.ask_every_shard(backend, 'burrow_find_rows', query)
    local order = key_def.new(results[1].order)
    local candidates, is_cut_off = merge(results, order, query.is_descending == true and -1 or 1)
    local count, moving, failure = math.min(#candidates, query.limit), {}, nil
    for place = 1, count do
        moving[place] = candidates[place].is_moving and candidates[place] or nil
    end
    in_parallel(moving, function(_, copy)
        local ran, row = pcall(refresh, backend, query.space, copy, order)
        copy.row, failure = ran and row, not ran and row or failure
    end)
    if failure ~= nil then
        error(failure, 0)
    end
    local page = { rows = {} }
    for place = 1, count do
        page.rows[#page.rows + 1] = candidates[place].row or nil
    end
    if is_cut_off or #candidates > count then
        local position = msgpack.encode(order:extract_key(candidates[count].tuple))
        page.cursor = digest.base64_encode(position, { nowrap = true, urlsafe = true })
    end
    return page
end

return row_search
