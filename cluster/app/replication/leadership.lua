-- Acts on Cartridge's appointments: a storage either leads a term or follows one.

local copy = require('app.replication.copy')
local failover = require('cartridge.failover')
local follower = require('app.replication.follower')
local history = require('app.replication.history')
local log = require('log')
local membership = require('membership')
local peers = require('app.replication.peers')
local periodic = require('app.periodic')
local stateboard = require('app.replication.stateboard')
local Term = require('app.replication.term')
local timing = require('app.replication.timing')

local leadership = {}

---@type Term?
local term

--- This instance's term, if it leads.
---@return Term?
function leadership.term()
    return term ~= nil and not term.is_over and term or nil
end

--- For a new replica set, or after the stateboard lost its disk: the copies furthest along are the ones in sync.
--- It takes an answer from every instance, since any of them may be the only one with the last writes.
local function found_record()
    local descriptions, furthest = {}, nil
    for _, uuid in ipairs(peers.of_own_replicaset()) do
        descriptions[uuid] = peers.call(uuid, 'burrow_replication.describe')
        if furthest == nil or history.is_ahead(descriptions[uuid].position, furthest) then
            furthest = descriptions[uuid].position
        end
    end
    local members = {}
    for uuid, description in pairs(descriptions) do
        members[uuid] = not history.is_ahead(furthest, description.position) and description.copy_id or nil
    end
    stateboard.call('found_in_sync', box.info.cluster.uuid, furthest.term, members)
end

local function begin_term()
    follower.stop()
    local record, refused = stateboard.call('begin_term', box.info.cluster.uuid, box.info.uuid, copy.id)
    if refused == 'no_record' then
        found_record()
    elseif refused == 'not_in_sync' then
        error('Not leading: this copy may lack acknowledged writes', 0)
    elseif record ~= nil then
        term = Term.begin(record, follower.promised_until())
        log.warn('Leading in term %d', record.term)
    end
end

local function step()
    local leader = peers.leader_of(box.info.cluster.uuid)
    local is_appointed = leader == box.info.uuid
    local current = leadership.term()
    if is_appointed and failover.is_leader() and not box.info.ro then
        if current ~= nil then
            current:review()
            current:refresh_record()
        else
            begin_term()
        end
        return
    end

    if current ~= nil then
        current:finish()
    end
    -- One that is appointed but not yet writable keeps its upstream: Cartridge may be waiting for it to catch up.
    if leader ~= nil and not is_appointed then
        follower.follow(leader)
    end
end

--- Makes this copy the only one in sync, whatever it lacks. The coordinator then appoints it.
function leadership.force()
    stateboard.call('force_in_sync', box.info.cluster.uuid, { [box.info.uuid] = copy.id }, history.position().term)
end

---@return fun() stop
function leadership.start()
    membership.set_payload('copy_id', copy.id)
    rawset(_G, 'burrow_replication', {
        confirm = follower.confirm,
        describe = function()
            return { copy_id = copy.id, position = history.position() }
        end,
        admit = function(...)
            local current = leadership.term()
            return current and current:admit(...) or {}
        end,
    })
    local stop_steps = periodic('burrow.leadership', timing.STEP, step)
    return function()
        stop_steps()
        if term ~= nil then
            term:finish()
        end
    end
end

return leadership
