-- A storage that is not the leader: it gets itself admitted, and confirms what it has written.

local clock = require('clock')
local copy = require('app.replication.copy')
local fiber = require('fiber')
local high_water = require('app.files.high_water')
local history = require('app.replication.history')
local peers = require('app.replication.peers')
local timing = require('app.replication.timing')
local upstream = require('app.replication.upstream')

-- The event loop sleeps a millisecond at least, so this ends with whatever wakes it first, such as the log.
local UNTIL_ANY_EVENT = 0.00001
local READMIT_AFTER_SECONDS = 1

local follower = {}

---@type {leader: string, term: integer, progressed_at: number, own_writes: integer}?
local following
-- A confirmation given just before a restart still binds, so a new process assumes that it gave one.
local confirmed_at = clock.monotonic()

--- Until then, a leader that this instance has confirmed may still be serving reads.
---@return number
function follower.promised_until()
    return confirmed_at + timing.LEASE
end

function follower.stop_confirming()
    following = nil
end

function follower.stop()
    follower.stop_confirming()
    upstream.cut()
end

---@param leader string
function follower.follow(leader)
    if following ~= nil and following.leader ~= leader then
        follower.stop()
    end
    if following ~= nil and clock.monotonic() < following.progressed_at + READMIT_AFTER_SECONDS then
        return
    end
    local own_writes, position = box.info.lsn, history.position()
    local answer = peers.call(leader, 'burrow_replication.admit', { box.info.uuid, copy.id, position })
    if copy.is_incomplete and (answer.term ~= nil or answer.obstacle ~= nil) then
        copy.reseed('it has lost a part of its logs')
    elseif answer.obstacle ~= nil then
        copy.reseed(answer.obstacle)
    elseif answer.term ~= nil then
        following = { leader = leader, term = answer.term, progressed_at = clock.monotonic(), own_writes = own_writes }
        upstream.follow(leader)
    end
end

--- A commit trigger would do, but Tarantool 2.6 never frees one, and the replica would grow with each write.
local function wait_for_commit()
    fiber.sleep(UNTIL_ANY_EVENT)
    -- The timer fires before the event is handled.
    fiber.yield()
end

--- Waits briefly for the leader's writes up to `lsn`, and says how far they are in this instance's log.
---@param term integer
---@param copy_id string
---@param leader_id integer
---@param lsn integer
---@return integer? nil unless this copy follows that term
function follower.confirm(term, copy_id, leader_id, lsn)
    local deadline = clock.monotonic() + timing.HEARTBEAT
    local first_lsn = box.info.vclock[leader_id] or 0
    local own_lsn = first_lsn
    while own_lsn < lsn and clock.monotonic() < deadline do
        wait_for_commit()
        own_lsn = box.info.vclock[leader_id] or 0
    end
    -- Writes from its time as leader may leave a hung disk only now. It was admitted without them, so it asks again.
    if following ~= nil and box.info.lsn ~= following.own_writes then
        following = nil
    end
    if following == nil or following.term ~= term or copy.id ~= copy_id then
        return nil
    end
    high_water.raise()
    confirmed_at = clock.monotonic()
    if own_lsn >= lsn or own_lsn > first_lsn then
        following.progressed_at = confirmed_at
    end
    return own_lsn
end

return follower
