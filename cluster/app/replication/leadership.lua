-- Acts on Cartridge's appointments: a storage either leads a term or follows one.

local clock = require('clock')
local copy = require('app.replication.copy')
local failover = require('cartridge.failover')
local fitness = require('app.replication.fitness')
local follower = require('app.replication.follower')
local history = require('app.replication.history')
local log = require('log')
local lost_writes = require('app.files.lost_writes')
local peers = require('app.replication.peers')
local periodic = require('app.periodic')
local stateboard = require('app.replication.stateboard')
local succession = require('app.replication.succession')
local Term = require('app.replication.term')
local timing = require('app.replication.timing')

local leadership = {}

---@type Term?
local term
local refreshed_at = 0
---@type number? since when this instance has been appointed, and kept waiting by Cartridge
local kept_waiting_since

--- This instance's term, if it leads.
---@return Term?
function leadership.term()
    local is_leading = term ~= nil and not term.is_over
    return is_leading and term or nil
end

local function lead()
    local current = leadership.term()
    if current == nil then
        local record = succession.claim()
        if record ~= nil then
            term = Term.begin(record, follower.promised_until())
            log.warn('Leading in term %d', record.term)
        end
        return
    end
    if clock.monotonic() > refreshed_at + timing.REFRESH then
        current:refresh_record()
        refreshed_at = clock.monotonic()
    end
    current:review()
end

--- After a manual promotion Cartridge waits for the former leader's last writes, for ever if it is gone.
--- The in-sync rule is what keeps them, so that wait is only a courtesy.
local function bound_switchover()
    kept_waiting_since = kept_waiting_since or clock.monotonic()
    if clock.monotonic() > kept_waiting_since + timing.SWITCHOVER then
        kept_waiting_since = nil
        failover.force_inconsistency({ [box.info.cluster.uuid] = box.info.uuid })
    end
end

local function step()
    local leader = peers.leader_of(box.info.cluster.uuid)
    local is_appointed = leader == box.info.uuid
    if is_appointed and failover.is_leader() and not box.info.ro then
        kept_waiting_since = nil
        return lead()
    end

    local current = leadership.term()
    if current ~= nil then
        -- A stateboard that starts empty appoints by priority alone, and only this instance knows better.
        pcall(current.refresh_record, current)
        current:finish()
    end
    if is_appointed then
        return bound_switchover()
    end
    kept_waiting_since = nil
    if leader ~= nil then
        follower.follow(leader)
    end
end

--- Makes this copy the only one in sync, whatever it lacks. The coordinator then appoints it.
function leadership.force()
    lost_writes.mark()
    copy.accept_loss()
    stateboard.call('force_in_sync', box.info.cluster.uuid, { [box.info.uuid] = copy.id }, history.position().term)
end

---@return CopyDescription
local function describe()
    return {
        copy_id = copy.id,
        position = history.position(),
        is_leading = leadership.term() ~= nil,
        is_unfit = fitness.trouble() ~= nil,
    }
end

---@return fun() stop
function leadership.start()
    -- The pause between Cartridge's attempts, of which it keeps a second for the call itself.
    failover.set_options({ WAITLSN_TIMEOUT = timing.SWITCHOVER + 0.5 })
    rawset(_G, 'burrow_replication', {
        confirm = follower.confirm,
        describe = describe,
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
