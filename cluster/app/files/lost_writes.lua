-- Marks a store that goes on without writes that it had acknowledged. Sign-outs may be among them, so it serves
-- nothing until the access that it still lists has been ended. The mark is a file, so it outlives a crash meanwhile.

local fio = require('fio')

local lost_writes = {}

---@type string
local path
local is_marked = false

---@param directory string
function lost_writes.open(directory)
    path = fio.pathjoin(directory, 'lost-writes')
    is_marked = fio.path.exists(path)
end

function lost_writes.mark()
    assert(fio.open(path, { 'O_WRONLY', 'O_CREAT' }, tonumber('600', 8))):close()
    local directory = assert(fio.open(fio.dirname(path), { 'O_RDONLY' }))
    directory:fsync()
    directory:close()
    is_marked = true
end

---@return boolean
function lost_writes.is_marked()
    return is_marked
end

function lost_writes.unmark()
    assert(fio.unlink(path))
    is_marked = false
end

return lost_writes
