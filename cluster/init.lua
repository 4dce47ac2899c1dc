#!/usr/bin/env tarantool
-- Starts one router or storage. Cartridge takes its settings from TARANTOOL_* variables.

package.setsearchroot()
-- Tarantool 2.6 does not load it by itself, and membership needs it.
require('table.clear')
require('app.rocks').require_pinned()
require('app.extension.load')()

local argparse = require('cartridge.argparse')
local boot = require('app.cartridge.boot')
local cartridge = require('cartridge')
local configuration = require('app.cartridge.configuration')
local copy = require('app.replication.copy')
local expulsion = require('app.cartridge.expulsion')
local feedback_option = require('app.feedback_option')
local fio = require('fio')
local follow_stateboard_clock = require('app.cartridge.time_sync')
local misdirected = require('app.cartridge.misdirected')
local outrank_earlier_runs = require('app.cartridge.membership_rank')
local prefer_in_sync_leaders = require('app.replication.candidates')
local rotate_log = require('app.log_rotation')
local store_settings = require('app.cartridge.store_settings')
local upstream = require('app.replication.upstream')
local uri = require('uri')
local with_membership_on = require('app.cartridge.membership_address')

local settings = assert(argparse.parse())
-- Cartridge would fall back on a well-known cookie and on whatever address the machine has.
assert(settings.cluster_cookie, 'TARANTOOL_CLUSTER_COOKIE is not set')
assert(settings.advertise_uri, 'TARANTOOL_ADVERTISE_URI is not set')

local workdir = fio.abspath(settings.workdir or '.')
expulsion.watch(workdir)
configuration.open(workdir)
copy.open(settings)
boot.supervise()
follow_stateboard_clock()
misdirected.watch()
rotate_log()
upstream.take_over_from_cartridge()
prefer_in_sync_leaders()
outrank_earlier_runs()
-- At the default of a second, noticing a dead leader would take longer than failover_timeout itself.
require('membership.options').PROTOCOL_PERIOD_SECONDS = 0.3
rawset(_G, 'burrow_admin', require('app.cartridge.admin'))

local started, failure = with_membership_on(uri.parse(settings.advertise_uri).host, function()
    return cartridge.cfg({
        roles = {
            'cartridge.roles.vshard-storage',
            'cartridge.roles.vshard-router',
            'migrator',
            'app.roles.router',
            'app.roles.storage',
        },
        http_enabled = false,
        http_host = '127.0.0.1',
        swim_broadcast = false,
        set_cookie_hash_membership = true,
    }, {
        feedback_enabled = feedback_option.off,
        memtx_memory = store_settings.memory_bytes(),
        wal_mode = store_settings.wal_mode(),
        checkpoint_wal_threshold = 256 * 2 ^ 20,
        net_msg_max = 16384,
        readahead = 2 ^ 20,
    })
end)
assert(started, tostring(failure))
