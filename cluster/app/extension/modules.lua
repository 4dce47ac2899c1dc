-- Runs an extension's files. They are trusted, and this is no sandbox: it only keeps their mistakes to themselves.

local describer = require('json').new()
local mistake = require('app.extension.mistake')
local time_limit = require('app.extension.time_limit')
local with_ticks = require('app.extension.with_ticks')

local CHUNK_PREFIX = '@extension/'
local TICK = 'burrow_tick'

describer.cfg({ encode_use_tostring = true, encode_deep_as_nil = true, encode_max_depth = 4 })

local modules = {}

---@param source string as `debug.getinfo` has it
---@return boolean
local function is_own(source)
    return source:startswith(CHUNK_PREFIX)
end

---@param message string
---@return boolean
local function has_place(message)
    return is_own('@' .. message)
end

--- For `xpcall`. An error of Tarantool's names no line of the code that caused it.
---@param failure any
---@return string
function modules.with_place(failure)
    local message = type(failure) == 'table' and describer.encode(failure) or tostring(failure)
    if has_place(message) then
        return message
    end
    for level = 2, math.huge do
        local frame = debug.getinfo(level, 'Sl')
        if frame == nil then
            return message
        elseif is_own(frame.source) then
            return ('%s:%d: %s'):format(frame.source:sub(2), frame.currentline, message)
        end
    end
end

--- A call in a `return` leaves no line behind, so its error gets the function's first.
---@param run function
---@param message string
---@return string
function modules.at_least_at(run, message)
    local start = debug.getinfo(run, 'S')
    if has_place(message) or not is_own(start.source) then
        return message
    end
    return ('%s:%d: %s'):format(start.source:sub(2), start.linedefined, message)
end

--- A commit in the middle of a call would leave half of its writes, and answer before the replicas have them.
---@return table `box`, for procedures
function modules.box_without_transactions()
    local own = {}
    for _, name in ipairs({ 'atomic', 'begin', 'commit', 'rollback' }) do
        own[name] = function()
            error(('box.%s has no place here: each call is one transaction already'):format(name), 2)
        end
    end
    return setmetatable(own, {
        __index = function(_, name)
            if type(box.cfg) == 'function' and name == 'space' then
                error('init.lua is read before the spaces exist: use box.space inside a procedure', 2)
            end
            return box[name]
        end,
    })
end

--- The files get globals of their own, and a `require` that looks in the folder first.
---@param folder Folder
---@param own_box table what they see as `box`
---@return fun(path: string): any runs a file once, and gives what it returns
function modules.loader_of(folder, own_box)
    local loaded, globals = {}, setmetatable({ box = own_box, [TICK] = time_limit.tick }, { __index = _G })
    local function load(path)
        if loaded[path] == nil then
            local text, name = folder.texts[path], CHUNK_PREFIX .. path
            local _, syntax_error = loadstring(text, name)
            if syntax_error ~= nil then
                mistake('%s', syntax_error)
            end
            local chunk = assert(loadstring(with_ticks(text, TICK), name))
            loaded[path] = { (setfenv(chunk, globals)()) }
        end
        return loaded[path][1]
    end
    function globals.require(name)
        local stem = name:gsub('%.', '/')
        for _, path in ipairs({ stem .. '.lua', stem .. '/init.lua' }) do
            if folder.texts[path] ~= nil then
                return load(path)
            end
        end
        if package.loaded[name] == nil and package.preload[name] == nil and package.search(name) == nil then
            error(("module '%s' not found: the folder has no %s.lua"):format(name, stem), 2)
        end
        return (require(name))
    end
    return load
end

return modules
