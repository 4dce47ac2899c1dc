-- Each leader starts by writing its term into the replicated data. From that, a leader can tell whether
-- another copy is a part of its own past, or has writes that went no further.

---@class Position
---@field term integer the last one that the copy has seen begin
---@field vclock table<integer, integer>

local history = {}

---@return table<integer, integer> without component 0, which counts local writes
local function current_vclock()
    local vclock = setmetatable({}, { __serialize = 'map' })
    for id, lsn in pairs(box.info.vclock) do
        vclock[id] = id ~= 0 and lsn or nil
    end
    return vclock
end

---@param vclock table<integer, integer>
---@param limit table<integer, integer>
---@return boolean
local function is_within(vclock, limit)
    for id, lsn in pairs(vclock) do
        if id ~= 0 and lsn > (limit[id] or 0) then
            return false
        end
    end
    return true
end

---@return Position
function history.position()
    local index = box.space._terms and box.space._terms.index.primary
    local last = index and index:max()
    return { term = last and last.term or 0, vclock = current_vclock() }
end

---@param term integer
function history.begin_term(term)
    local space = box.schema.space.create('_terms', {
        format = { { name = 'term', type = 'unsigned' }, { name = 'vclock_before', type = 'map' } },
        if_not_exists = true,
    })
    space:create_index('primary', { if_not_exists = true })
    space:insert({ term, current_vclock() })
end

--- Why a copy at this position cannot simply replicate from here, if it cannot.
---@param position Position
---@return string?
function history.obstacle_for(position)
    local terms = box.space._terms
    local next_term = terms:select(position.term, { iterator = 'GT', limit = 1 })[1]
    local is_known_term = position.term == 0 or terms:get(position.term) ~= nil
    local shared_past = next_term and next_term.vclock_before or box.info.vclock
    if not is_known_term or not is_within(position.vclock, shared_past) then
        return 'it has writes that the leader does not'
    elseif not is_within(box.info.gc().vclock, position.vclock) then
        return 'the leader no longer has the logs that it needs'
    end
    return nil
end

--- Whether the first copy is further along than the second.
---@param a Position
---@param b Position
---@return boolean
function history.is_ahead(a, b)
    return a.term > b.term or (a.term == b.term and not is_within(a.vclock, b.vclock))
end

return history
