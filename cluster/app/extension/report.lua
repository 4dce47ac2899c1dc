-- What an instance tells of its extension.

local record = require('app.extension.record')
local state = require('app.extension.state')

local report = {}

---@return {version: string, failure?: string}?
function report.of_process()
    return state.folder and { version = state.folder.version, failure = state.failure }
end

---@return {name: string, rows: integer, bytes: integer}[] the bytes of rows and indexes
function report.memory()
    local sizes = {}
    for name in pairs(record.spaces()) do
        local space = box.space[name]
        local bytes = space:bsize()
        for id, index in pairs(space.index) do
            bytes = bytes + (type(id) == 'number' and index:bsize() or 0)
        end
        table.insert(sizes, { name = name, rows = space:len(), bytes = tonumber(bytes) })
    end
    return sizes
end

return report
