#!/usr/bin/env tarantool
-- The embedded store: one process that is both router and storage, and needs no rocks.
-- `burrow serve` starts it in the store's directory, with the lock file open as descriptor 3.

package.setsearchroot()
require('app.extension.load')()

local access = require('app.access')
local api = require('app.router.api')
local backend = require('app.embedded.backend')
local disk = require('app.disk')
local feedback_option = require('app.feedback_option')
local indexer = require('app.storage.search.indexer')
local lifetime = require('app.embedded.lifetime')
local recovery = require('app.embedded.recovery')
local sweeper = require('app.storage.machinery.sweeper')

local DISK_FULL = 'burrow: The disk of %s is full or failing, so nothing can be changed and nobody can sign in. '
    .. 'Reads and backups work. Make room, but delete no .xlog or .snap file: they are the data.\n'

lifetime.end_with_parent()
lifetime.lock_or_exit(os.getenv('STORE_HOLDER'))
recovery.prepare()

box.cfg({
    memtx_memory = tonumber(os.getenv('STORE_MEMORY_BYTES')),
    wal_mode = os.getenv('STORE_WAL_MODE'),
    checkpoint_wal_threshold = 256 * 2 ^ 20,
    feedback_enabled = feedback_option.off,
    readahead = 2 ^ 20,
    log_level = 4,
})
recovery.check()
-- Tarantool 3 changes no user, function or space until its own spaces are current.
box.schema.upgrade()

local by_shard, refused = backend.migrate()
if refused ~= nil then
    io.stderr:write('burrow: ', (refused.message:gsub('%s*\n%s*', ' ')), '\n')
    os.exit(1)
end
recovery.settle_loss()
access.restrict_public()
access.grant_procedures(api.publish(backend))
-- These are the only writes of a store that is up to date, and they change nothing.
local username = os.getenv('STORE_USERNAME')
local is_written, failure = pcall(function()
    access.ensure_service_user(username, os.getenv('STORE_PASSWORD'))
    access.ensure_back_end_user(os.getenv('STORE_BACK_END_USERNAME'), os.getenv('STORE_BACK_END_PASSWORD'))
end)
if not is_written then
    assert(disk.is_failure(failure) and box.schema.user.exists(username), failure)
    io.stderr:write(DISK_FULL:format(require('fio').cwd()))
end
local function may_write()
    return true
end
sweeper.start(may_write)
indexer.start(may_write)

box.cfg({ listen = 'unix/:' .. os.getenv('STORE_SOCKET') })
io.stdout:write(require('json').encode({ applied_migrations = by_shard.embedded }), '\n')
io.stdout:flush()
