#!/usr/bin/env tarantool
-- Starts the stateboard, which records who leads each replica set. It takes TARANTOOL_* variables.

package.setsearchroot()
require('table.clear')

local access = require('app.access')

assert(os.getenv('TARANTOOL_PASSWORD'), 'TARANTOOL_PASSWORD is not set')
-- The stateboard takes Tarantool's options only from the environment.
os.setenv('TARANTOOL_FEEDBACK_ENABLED', 'false')
os.setenv('TARANTOOL_WAL_MODE', os.getenv('TARANTOOL_WAL_MODE') or 'fsync')

require('cartridge.stateboard').cfg()
access.restrict_public()
