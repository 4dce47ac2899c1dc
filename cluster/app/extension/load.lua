-- Reads the extension as an instance starts. A broken one ends the process before it has touched any file.

local check_declaration = require('app.extension.declaration')
local fio = require('fio')
local modules = require('app.extension.modules')
local read_folder = require('app.extension.folder')
local state = require('app.extension.state')
local time_limit = require('app.extension.time_limit')

---@param path string
local function load(path)
    local folder = read_folder(path)
    local run_file = modules.loader_of(folder, modules.box_without_transactions())
    local ran, returned = time_limit.run(run_file, modules.with_place, 'init.lua')
    if not ran then
        error(returned, 0)
    end
    local declaration = check_declaration(returned)
    state.folder, state.spaces, state.procedures = folder, declaration.spaces, declaration.procedures
end

return function()
    local path = (os.getenv('BURROW_EXTENSION') or ''):strip()
    if path == '' then
        return
    end
    local is_loaded, failure = pcall(load, fio.abspath(path))
    if not is_loaded then
        io.stderr:write(('burrow: The extension in %s is broken: %s\n'):format(path, (failure:gsub('%s*\n%s*', ' '))))
        os.exit(1)
    end
end
