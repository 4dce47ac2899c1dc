-- Reads an extension's Lua files all at once, so that a later deployment cannot give a process half of each version.

local digest = require('digest')
local fio = require('fio')
local mistake = require('app.extension.mistake')

local MAX_DEPTH = 8
local VERSION_LENGTH = 8

---@class Folder
---@field path string
---@field texts table<string, string> by the path within it
---@field version string changes with any of the files
---@field migrations {name: string, number: integer, checksum: string}[] in order

---@param path string
---@return string with the line ends of Unix, as git may change them in a checkout
local function read_text(path)
    local file, failure = io.open(path, 'rb')
    if file == nil then
        mistake('it cannot be read: %s', failure)
    end
    local text = file:read('*a')
    file:close()
    -- A first line such as #!/usr/bin/env tarantool is no Lua.
    return (text:gsub('\r\n', '\n'):gsub('^#[^\n]*', ''))
end

---@param root string
---@param prefix string
---@param texts table<string, string> it adds to these
---@param depth integer
local function collect(root, prefix, texts, depth)
    local names, failure = fio.listdir(root .. '/' .. prefix)
    if names == nil then
        mistake('it cannot be read: %s', tostring(failure))
    end
    for _, name in ipairs(names) do
        local path = root .. '/' .. prefix .. name
        local is_wanted = not name:startswith('.') and name ~= 'node_modules'
        if is_wanted and fio.path.is_dir(path) and depth < MAX_DEPTH then
            collect(root, prefix .. name .. '/', texts, depth + 1)
        elseif is_wanted and name:lower():endswith('.lua') then
            texts[prefix .. name] = read_text(path)
        end
    end
end

---@param paths string[] sorted
---@param texts table<string, string>
---@return {name: string, number: integer, checksum: string}[]
local function list_migrations(paths, texts)
    local migrations = {}
    for _, path in ipairs(paths) do
        local name = path:match('^migrations/(.*)')
        if name ~= nil then
            local number, last = tonumber(name:match('^(%d%d%d%d)_[%w_-]+%.lua$') or ''), migrations[#migrations]
            if number == nil then
                mistake('%s must be named as 0001_pets.lua is: four digits, an underscore, a name and .lua', path)
            elseif last ~= nil and last.number == number then
                mistake('the migrations %s and %s have the same number', last.name, name)
            end
            table.insert(migrations, { name = name, number = number, checksum = digest.sha256_hex(texts[path]) })
        end
    end
    return migrations
end

---@param path string
---@return Folder
return function(path)
    if not fio.path.is_dir(path) then
        mistake('there is no such folder, or this user may not read it')
    elseif not fio.path.exists(path .. '/init.lua') then
        mistake('it has no init.lua. "burrow extension init" writes a folder that works')
    end
    local texts, paths, parts = {}, {}, {}
    collect(path, '', texts, 0)
    for name in pairs(texts) do
        table.insert(paths, name)
    end
    table.sort(paths)
    for position, name in ipairs(paths) do
        parts[position] = name .. '\0' .. texts[name]
    end
    local version = digest.sha256_hex(table.concat(parts, '\0')):sub(1, VERSION_LENGTH)
    return { path = path, texts = texts, version = version, migrations = list_migrations(paths, texts) }
end
