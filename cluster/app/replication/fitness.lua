-- Whether this storage could do a leader's work. One that could not offers the coordinator no copy, so an in-sync
-- replica takes over. If there is none, it stays the leader and does what it can.

local clock = require('clock')
local copy = require('app.replication.copy')
local disk = require('app.disk')
local log = require('log')
local membership = require('membership')
local periodic = require('app.periodic')

local CHECK_SECONDS = 0.1
-- Counted, not timed, so that a pause of the whole process is not taken for the disk's.
local CHECKS_UNTIL_HUNG = 25
-- After that it may be appointed again, and tries the files as they are then.
local MIGRATION_MEMORY_SECONDS = 10

---@class Trouble
---@field kind 'disk'|'migration'|'incomplete'
---@field message string

local fitness = {}

local migration_failure, migration_failed_at
local awaited_write, checks_waited = nil, 0
local offered

---@param failure string? nothing, once the migrations have passed
function fitness.report_failed_migration(failure)
    migration_failure, migration_failed_at = failure, clock.monotonic()
end

---@return Trouble?
function fitness.trouble()
    if copy.is_incomplete then
        return { kind = 'incomplete', message = 'It has lost a part of its logs' }
    elseif disk.has_failed_lately() then
        return { kind = 'disk', message = 'It cannot write its log: its disk is full or failing' }
    elseif checks_waited >= CHECKS_UNTIL_HUNG then
        return { kind = 'disk', message = 'It cannot write its log: its disk does not answer' }
    elseif migration_failure ~= nil and clock.monotonic() < migration_failed_at + MIGRATION_MEMORY_SECONDS then
        return { kind = 'migration', message = migration_failure }
    end
    return nil
end

local function check()
    local write = disk.awaited_write()
    local is_still_awaited = write ~= nil and write == awaited_write
    checks_waited = is_still_awaited and checks_waited + 1 or 0
    awaited_write = write

    local trouble = fitness.trouble()
    local offer = trouble == nil and copy.id or 'unfit'
    if offer ~= offered then
        if trouble ~= nil then
            log.error('This storage is unfit to lead. %s', trouble.message)
        end
        membership.set_payload('copy_id', offer)
        offered = offer
    end
end

---@return fun() stop
function fitness.start()
    return periodic('burrow.fitness', CHECK_SECONDS, check)
end

return fitness
