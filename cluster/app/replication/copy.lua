-- This instance's files. Their id is new whenever they are, so an instance that lost its disk is not taken
-- for the in-sync copy that it used to be.

local cut_torn_write = require('app.files.torn_log')
local data_files = require('app.files.data_files')
local data_version = require('app.files.data_version')
local digest = require('digest')
local fio = require('fio')
local high_water = require('app.files.high_water')
local log = require('log')
local lost_writes = require('app.files.lost_writes')
local restart = require('app.cartridge.restart')

local copy = {}

---@type string
copy.id = nil
--- It has less than it once confirmed. Its id is then one that no record lists.
copy.is_incomplete = false

local snapshot_directory

---@param name string
---@return string
local function path_of(name)
    return fio.pathjoin(snapshot_directory, name)
end

---@param path string
---@param content string
local function write_durably(path, content)
    local file = assert(fio.open(path .. '.tmp', { 'O_WRONLY', 'O_CREAT', 'O_TRUNC' }, tonumber('600', 8)))
    assert(file:write(content) and file:fsync())
    file:close()
    assert(fio.rename(path .. '.tmp', path))
    local directory = assert(fio.open(fio.dirname(path), { 'O_RDONLY' }))
    directory:fsync()
    directory:close()
end

local function take_new_id()
    copy.id, copy.is_incomplete = digest.md5_hex(digest.urandom(16)):sub(1, 16), false
    write_durably(path_of('copy-id'), copy.id)
end

--- Call it before Tarantool opens the files.
---@param settings {workdir?: string, memtx_dir?: string, wal_dir?: string}
function copy.open(settings)
    ---@param directory string?
    ---@return string
    local function resolve(directory)
        local is_absolute = directory ~= nil and directory:sub(1, 1) == '/'
        local path = is_absolute and directory or fio.pathjoin(fio.abspath(settings.workdir or '.'), directory or '.')
        assert(fio.mktree(path))
        return path
    end
    snapshot_directory = resolve(settings.memtx_dir)
    local log_directory = resolve(settings.wal_dir)

    if fio.path.exists(path_of('reseed')) or data_files.has_stray_logs(snapshot_directory, log_directory) then
        data_files.set_aside(log_directory, snapshot_directory)
        fio.unlink(path_of('copy-id'))
        assert(not fio.path.exists(path_of('reseed')) or fio.unlink(path_of('reseed')))
    end
    data_version.guard({ snapshot_directory, log_directory ~= snapshot_directory and log_directory or nil })
    cut_torn_write(log_directory)
    local is_new = not copy.has_snapshot() or not fio.path.exists(path_of('copy-id'))
    high_water.open(path_of('high-water'))
    lost_writes.open(snapshot_directory)
    if is_new then
        high_water.reset()
        take_new_id()
    else
        local file = assert(fio.open(path_of('copy-id'), { 'O_RDONLY' }))
        copy.id = file:read()
        file:close()
    end
end

---@return boolean
function copy.has_snapshot()
    return #data_files.list(snapshot_directory, 'snap') > 0
end

--- The id on disk stays, so a copy whose files are put back is in sync again at its next start.
function copy.mark_incomplete()
    if not copy.is_incomplete then
        log.error('This copy has less than it once confirmed: logs are missing, or its files are from an earlier time')
        copy.id, copy.is_incomplete = 'incomplete-' .. copy.id, true
    end
end

--- Call it once Tarantool has read the files, and before anything is written.
function copy.check_recovery()
    if not high_water.is_reached() then
        copy.mark_incomplete()
    end
end

--- An operator has decided that the shard goes on from what is here.
function copy.accept_loss()
    if copy.is_incomplete then
        take_new_id()
        high_water.reset()
    end
end

--- Starts this process afresh without its data, which Cartridge then fetches from the replica set.
---@param reason string
function copy.reseed(reason)
    log.warn('Reseeding this instance, because %s. Its files go to %s', reason, path_of('set-aside'))
    write_durably(path_of('reseed'), reason)
    restart()
end

return copy
