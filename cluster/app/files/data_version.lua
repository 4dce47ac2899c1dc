-- Files that a newer Tarantool has written to are closed to an older one. So a copy is kept before that happens.

local data_files = require('app.files.data_files')
local fio = require('fio')

local HEADER_BYTES = 128
-- Tarantool goes on writing an empty log that an older one began, so the headers alone do not tell who wrote last.
local MARK = 'tarantool-version'
local TOO_NEW = 'The data in %s was written by Tarantool %s, and this is %s, which cannot open it. '
    .. 'Put Tarantool %s or later on the PATH, or go back to the copy in its folder before-tarantool-*.\n'
-- `burrow` passes a line with this start on to the operator.
local MOVING = 'burrow: The data moves from Tarantool %s to %s, which cannot be undone. '
    .. 'A copy to go back to is in %s.\n'

local data_version = {}

---@class Series a major and a minor version, within which the files stay the same
---@field text string
---@field rank integer

---@param version string
---@return Series?
local function series_of(version)
    local major, minor = version:match('^(%d+)%.(%d+)')
    return major and { text = major .. '.' .. minor, rank = major * 1000 + minor }
end

---@param path string
---@return Series? unless a crash has cut its header short
local function writer_of(path)
    local file = assert(fio.open(path, { 'O_RDONLY' }))
    local header = file:read(HEADER_BYTES) or ''
    file:close()
    return series_of(header:match('\nVersion: (%S+)\n') or '')
end

---@param directory string
---@param series Series
local function leave_mark(directory, series)
    local path = fio.pathjoin(directory, MARK)
    local file = assert(fio.open(path .. '.tmp', { 'O_WRONLY', 'O_CREAT', 'O_TRUNC' }, tonumber('600', 8)))
    assert(file:write(('\nVersion: %s\n'):format(series.text)) and file:fsync())
    file:close()
    assert(fio.rename(path .. '.tmp', path))
end

--- Tarantool changes no file but its last log. For the others a hard link is a copy, which takes no time.
---@param directory string
---@param name string
---@param series Series
local function keep_copy(directory, name, series)
    local folder, draft = fio.pathjoin(directory, name), fio.pathjoin(directory, name .. '.tmp')
    fio.rmtree(draft)
    assert(fio.mkdir(draft, tonumber('700', 8)))
    local paths = data_files.list(directory, 'snap', 'xlog')
    for position, path in ipairs(paths) do
        local target = fio.pathjoin(draft, fio.basename(path))
        assert(position < #paths and fio.link(path, target) or fio.copyfile(path, target))
    end
    leave_mark(draft, series)
    fio.rmtree(folder)
    assert(fio.rename(draft, folder))
end

--- Call it before `box.cfg`. It ends the process if the files are from a newer Tarantool.
---@param directories string[] of the snapshots, and of the logs if they are apart
function data_version.guard(directories)
    local own, written = series_of(_TARANTOOL), nil
    for _, directory in ipairs(directories) do
        local paths, mark = data_files.list(directory, 'snap', 'xlog'), fio.pathjoin(directory, MARK)
        if #paths > 0 and fio.path.exists(mark) then
            table.insert(paths, mark)
        end
        for _, path in ipairs(paths) do
            local writer = writer_of(path)
            if writer and (written == nil or writer.rank > written.rank) then
                written = writer
            end
        end
    end
    if written == nil or written.rank == own.rank then
        return
    elseif written.rank > own.rank then
        io.stderr:write(TOO_NEW:format(directories[1], written.text, own.text, written.text))
        os.exit(1)
    end
    local name = 'before-tarantool-' .. own.text
    for _, directory in ipairs(directories) do
        keep_copy(directory, name, written)
    end
    leave_mark(directories[1], own)
    io.stderr:write(MOVING:format(written.text, own.text, fio.pathjoin(directories[1], name)))
end

return data_version
