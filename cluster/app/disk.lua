-- The disk under Tarantool's files: whether it takes writes, and how much room it has.

local clock = require('clock')
local ffi = require('ffi')

ffi.cdef([[
    struct burrow_statvfs { uint64_t block_size, fragment_size, blocks, free, available, rest[16]; };
    int statvfs(const char *path, struct burrow_statvfs *buffer);
]])

local FAILURE_MEMORY_SECONDS = 5

local disk = {}

local begun, oldest = 0, 1
---@type table<integer, true>
local under_way = {}
local failed_at = -math.huge

--- From Tarantool 2.10, the writes that queued behind a failed one get a code of their own.
---@param failure any what Tarantool raised
---@return boolean
function disk.is_failure(failure)
    local code = type(failure) == 'cdata' and failure.code
    return code ~= nil and (code == box.error.WAL_IO or code == box.error.CASCADE_ROLLBACK)
end

--- Calls a function that waits for the log, as `pcall` would.
---@param write function
---@return boolean
---@return any
function disk.watch(write, ...)
    begun = begun + 1
    local number = begun
    under_way[number] = true
    local ran, result = pcall(write, ...)
    under_way[number] = nil
    if not ran and disk.is_failure(result) then
        failed_at = clock.monotonic()
    end
    return ran, result
end

---@return boolean
function disk.has_failed_lately()
    return clock.monotonic() < failed_at + FAILURE_MEMORY_SECONDS
end

--- The oldest, since a repeated write has nothing to log, and ends at once on a disk that hangs.
---@return integer? the same number for as long as that write waits
function disk.awaited_write()
    while oldest <= begun and not under_way[oldest] do
        oldest = oldest + 1
    end
    return under_way[oldest] and oldest
end

--- Of the disks for snapshots and for logs, the one with less room. Only Linux is asked.
---@return number? free bytes
---@return number? size
function disk.space()
    local free, size
    for _, directory in ipairs(jit.os == 'Linux' and { box.cfg.memtx_dir, box.cfg.wal_dir } or {}) do
        local found = ffi.new('struct burrow_statvfs')
        if ffi.C.statvfs(directory, found) == 0 then
            local available = tonumber(found.available * found.fragment_size)
            if free == nil or available < free then
                free, size = available, tonumber(found.blocks * found.fragment_size)
            end
        end
    end
    return free, size
end

return disk
