-- A storage that is not the leader: it gets itself admitted, and confirms what it has written.

local clock = require('clock')
local copy = require('app.replication.copy')
local fiber = require('fiber')
local history = require('app.replication.history')
local peers = require('app.replication.peers')
local timing = require('app.replication.timing')
local upstream = require('app.replication.upstream')

-- For the few writes that leave no receipt, and so wake nobody.
local POLL_SECONDS = 0.002
local READMIT_AFTER_SECONDS = 1

local follower = {}

---@type {leader: string, term: integer, progressed_at: number}?
local following
local committed = fiber.cond()
local is_watching_commits = false
-- A confirmation given just before a restart still binds, so a new process assumes that it gave one.
local confirmed_at = clock.monotonic()

--- Until then, a leader that this instance has confirmed may still be serving reads.
---@return number
function follower.promised_until()
    return confirmed_at + timing.LEASE
end

function follower.stop()
    following = nil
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
    local answer = peers.call(leader, 'burrow_replication.admit', { box.info.uuid, copy.id, history.position() })
    if answer.obstacle ~= nil then
        copy.reseed(answer.obstacle)
    elseif answer.term ~= nil then
        following = { leader = leader, term = answer.term, progressed_at = clock.monotonic() }
        upstream.follow(leader)
    end
end

local function announce_commit()
    committed:broadcast()
end

local function watch_commits()
    if not is_watching_commits and box.space.receipts ~= nil then
        is_watching_commits = true
        box.space.receipts:on_replace(function()
            box.on_commit(announce_commit)
        end)
    end
end

--- Waits briefly for the leader's writes up to `lsn`, and says how far they are in this instance's log.
---@param term integer
---@param copy_id string
---@param leader_id integer
---@param lsn integer
---@return integer? nil unless this copy follows that term
function follower.confirm(term, copy_id, leader_id, lsn)
    watch_commits()
    local deadline = clock.monotonic() + timing.HEARTBEAT
    local first_lsn = box.info.vclock[leader_id] or 0
    local own_lsn = first_lsn
    while own_lsn < lsn and clock.monotonic() < deadline do
        committed:wait(POLL_SECONDS)
        own_lsn = box.info.vclock[leader_id] or 0
    end
    if following == nil or following.term ~= term or copy.id ~= copy_id then
        return nil
    end
    confirmed_at = clock.monotonic()
    if own_lsn >= lsn or own_lsn > first_lsn then
        following.progressed_at = confirmed_at
    end
    return own_lsn
end

return follower
