#!/usr/bin/env tarantool
-- Starts an empty Tarantool with an instance's TARANTOOL_* variables. It exits with 1 if they are refused.

package.setsearchroot()

local argparse = require('cartridge.argparse')
local feedback_option = require('app.feedback_option')

local OWN_OPTIONS = { wait_for_replicas = 'boolean', log_max_bytes = 'number' }
-- These would reach beyond the scratch folder.
local LEFT_OUT = {
    'background', 'listen', 'log', 'pid_file', 'replication', 'username',
    'memtx_dir', 'vinyl_dir', 'wal_dir', 'work_dir',
}

---@param options table?
---@param failure table? as Cartridge reports one
---@return table
local function checked(options, failure)
    return options or error(failure.err, 0)
end

local ran, failure = pcall(function()
    checked(argparse.get_cluster_opts())
    checked(argparse.get_opts(OWN_OPTIONS))
    local options = checked(argparse.get_box_opts())
    for _, name in ipairs(LEFT_OUT) do
        options[name] = nil
    end
    options.feedback_enabled, options.read_only = feedback_option.off, false
    box.cfg(options)
end)
io.stderr:write(ran and '' or tostring(failure) .. '\n')
os.exit(ran and 0 or 1)
