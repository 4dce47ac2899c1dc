#!/usr/bin/env tarantool
-- Tries the extension of BURROW_EXTENSION on a new store in the current directory, and prints what it has as JSON.

package.setsearchroot()
require('app.extension.load')()

local json = require('json')
local migrations = require('app.extension.migrations')
local setup = require('app.extension.setup')
local state = require('app.extension.state')

box.cfg({ log_level = 1, feedback_enabled = require('app.feedback_option').off })
require('app.embedded.migrations').apply_pending()

state.bucket_count = require('app.embedded.backend').bucket_count()
local is_ready, failure = pcall(setup.run, {})
if not is_ready then
    io.stderr:write('burrow: ', (failure:gsub('%s*\n%s*', ' ')), '\n')
    os.exit(1)
end

local report = { version = state.folder.version, migrations = {}, spaces = {}, procedures = {} }
report.undeclared = require('app.storage.features.backup_scope')().undeclared
for name, declared in pairs(state.spaces) do
    table.insert(report.spaces, { name = name, owner = declared.owner, rows = box.space[name]:len() })
end
for name, declared in pairs(state.procedures) do
    local access = declared.access or 'admin'
    table.insert(report.procedures, { name = name, writes = declared.writes == true, access = access })
end

-- Only the last can be tried again here: a later one may have removed what an earlier one works on.
for position, migration in ipairs(state.folder.migrations) do
    local is_last = position == #state.folder.migrations
    report.migrations[position] = {
        name = migration.name,
        repeat_failure = is_last and migrations.run(state.folder, migration.name) or nil,
    }
end

io.stdout:write('\n', json.encode(report), '\n')
io.stdout:flush()
os.exit(0)
