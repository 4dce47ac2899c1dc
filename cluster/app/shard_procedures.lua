-- The procedures that work on a whole shard. A router runs them on every leader, and returns all the answers.

local backup_scope = require('app.storage.features.backup_scope')
local deliveries = require('app.storage.webhooks.deliveries')
local directory = require('app.storage.features.directory')
local extension_rows = require('app.extension.repository')
local forms = require('app.storage.platform.forms')
local history = require('app.storage.history.reading')
local restore_gate = require('app.storage.machinery.restore_gate')
local restore_size = require('app.storage.features.restore_size')
local scrubbing = require('app.storage.features.scrubbing')
local search = require('app.storage.search.search')
local secrets = require('app.storage.features.secrets')
local settings = require('app.storage.platform.settings')
local tasks = require('app.storage.platform.tasks')

---@class ShardAnswer
---@field name string
---@field result? any
---@field failure? string in place of the result, when the shard does not answer

---@class ShardProcedure
---@field run fun(args: table): table
---@field writes? boolean it must then be safe to repeat
---@field is_enough? fun(result: table): boolean with such a result, a router waits for no other shard

---@type table<string, ShardProcedure>
return {
    list_users = { run = search.list_users },
    burrow_count_users = { run = search.count_users },
    burrow_list_events = { run = history.list_on_shard },
    burrow_set_settings = { run = settings.set, writes = true },
    find_uuids = { run = directory.find_uuids },
    burrow_find_logins = { run = directory.find_logins },
    find_unconfirmed = { run = directory.find_unconfirmed },
    locate_uuid = { run = directory.locate_uuid, is_enough = directory.has_found },
    find_form = { run = forms.find, is_enough = forms.is_used },
    list_due_tasks = { run = tasks.list_due },
    count_secrets = { run = secrets.count },
    list_secrets = { run = secrets.list },
    describe_scrubbing = { run = scrubbing },
    burrow_get_backup_scope = { run = backup_scope },
    burrow_describe_rows = { run = extension_rows.describe_on_shard },
    burrow_find_rows = { run = extension_rows.find_on_shard },
    weigh_restore = { run = restore_size },
    set_restoring = { run = restore_gate.set, writes = true },
    exchange_deliveries = { run = deliveries.exchange, writes = true },
    list_failed_deliveries = { run = deliveries.list_failed },
    hasten_deliveries = { run = deliveries.hasten, writes = true },
    unsubscribe = { run = deliveries.unsubscribe, writes = true },
}
