#!/usr/bin/env tarantool
-- Starts the stateboard, which records who leads each replica set and which copies are in sync.
-- It takes its settings from TARANTOOL_* variables.

package.setsearchroot()
require('table.clear')

local access = require('app.access')
local publish_registry = require('app.replication.registry')

assert(os.getenv('TARANTOOL_PASSWORD'), 'TARANTOOL_PASSWORD is not set')
-- The stateboard takes Tarantool's options only from the environment.
os.setenv('TARANTOOL_FEEDBACK_ENABLED', 'false')
os.setenv('TARANTOOL_WAL_MODE', os.getenv('TARANTOOL_WAL_MODE') or 'fsync')
-- How long a coordinator that is cut off keeps another from taking over.
os.setenv('TARANTOOL_LOCK_DELAY', os.getenv('TARANTOOL_LOCK_DELAY') or '3')

require('cartridge.stateboard').cfg()
access.restrict_public()
publish_registry()
