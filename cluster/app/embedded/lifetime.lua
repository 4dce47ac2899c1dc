-- Ties the embedded store to the one process that started it.

local ffi = require('ffi')
local fiber = require('fiber')
local socket = require('socket')

ffi.cdef([[
    int flock(int fd, int operation);
    int ftruncate(int fd, int64_t length);
    ssize_t write(int fd, const void *buffer, size_t count);
    int prctl(int option, unsigned long argument, ...);
]])

local STDIN, LOCK_FILE = 0, 3
local LOCK_EXCLUSIVE_NONBLOCKING = 2 + 4
local PR_SET_PDEATHSIG, SIGKILL = 1, 9
local EXIT_LOCKED = 75
-- Long enough for a predecessor that was just killed to let go.
local LOCK_ATTEMPTS, LOCK_PAUSE_SECONDS = 20, 0.05

local lifetime = {}

--- The parent holds the other end of standard input and never writes, so it is readable only once that is gone.
function lifetime.end_with_parent()
    if jit.os == 'Linux' then
        -- Works even while this process is stopped, or too busy recovering to look.
        ffi.C.prctl(PR_SET_PDEATHSIG, SIGKILL)
    end
    fiber.create(function()
        socket.iowait(STDIN, 'R')
        os.exit(0)
    end)
end

--- The lock belongs to the open file, which the parent shares, so it also covers the gap of a restart.
---@param holder string a line for whoever finds the store locked
function lifetime.lock_or_exit(holder)
    for _ = 1, LOCK_ATTEMPTS do
        if ffi.C.flock(LOCK_FILE, LOCK_EXCLUSIVE_NONBLOCKING) == 0 then
            ffi.C.ftruncate(LOCK_FILE, 0)
            ffi.C.write(LOCK_FILE, holder, #holder)
            return
        end
        fiber.sleep(LOCK_PAUSE_SECONDS)
    end
    os.exit(EXIT_LOCKED)
end

return lifetime
