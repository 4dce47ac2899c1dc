-- The embedded store has no other copy to fetch from, so it does not start with less than it has acknowledged.

local cut_torn_write = require('app.files.torn_log')
local data_files = require('app.files.data_files')
local data_version = require('app.files.data_version')
local end_all_access = require('app.storage.machinery.end_all_access')
local fio = require('fio')
local high_water = require('app.files.high_water')
local lost_writes = require('app.files.lost_writes')

local RESTORE = 'or restore a backup into a new data directory'
local NO_SNAPSHOT = 'The logs in %s lack their snapshot, a .snap file. Put it back, ' .. RESTORE .. '.\n'
local INCOMPLETE = 'The files in %s lack writes that were acknowledged: .xlog files are missing, or all are from an '
    .. 'earlier time. Put them back, ' .. RESTORE .. '. To go on without those writes, delete its file high-water.\n'
local UNSYNCED = 'burrow: The files in %s lack the last writes, as after a power cut with BURROW_STORE_SYNC off.\n'

local recovery = {}

local directory = fio.cwd()

---@param message string
local function refuse(message)
    io.stderr:write(message:format(directory))
    os.exit(1)
end

--- Call it before `box.cfg`.
function recovery.prepare()
    data_version.guard({ directory })
    cut_torn_write(directory)
    if data_files.has_stray_logs(directory, directory) then
        refuse(NO_SNAPSHOT)
    end
    local mark_path = fio.pathjoin(directory, 'high-water')
    lost_writes.open(directory)
    if not fio.path.exists(mark_path) and #data_files.list(directory, 'snap') > 0 then
        lost_writes.mark()
    end
    high_water.open(mark_path)
    -- Tarantool would make a snapshot of its own, in the way of the one that is put back.
    if #data_files.list(directory, 'snap') == 0 and not high_water.is_unset() then
        refuse(INCOMPLETE)
    end
end

--- Call it once Tarantool has read the files, and before anything is written.
function recovery.check()
    -- A store of an earlier release may never have had the file high-water.
    if lost_writes.is_marked() and box.space.shard_facts == nil then
        lost_writes.unmark()
    end
    if high_water.is_reached() then
        return
    elseif box.cfg.wal_mode == 'fsync' then
        refuse(INCOMPLETE)
    end
    io.stderr:write(UNSYNCED:format(directory))
    lost_writes.mark()
    high_water.reset()
end

--- Call it after the migrations.
function recovery.settle_loss()
    if lost_writes.is_marked() then
        end_all_access()
        lost_writes.unmark()
    end
end

return recovery
