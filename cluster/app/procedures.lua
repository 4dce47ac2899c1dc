-- The procedures that work in one bucket. Routers publish exactly these names, and storages run them.

local backup = require('app.storage.backup')
local sessions = require('app.storage.sessions')
local users = require('app.storage.users')

---@class Procedure
---@field run fun(bucket_id: integer, args: table): any, Refusal?
---@field writes? boolean runs in a transaction, and once for each request id
---@field frees_memory? boolean is allowed on a full store
---@field is_idempotent? boolean a repeat does no harm, so it leaves no receipt
---@field replay? fun(bucket_id: integer, args: table): any, Refusal? answers a repeated write; by default with true

---@type table<string, Procedure>
return {
    create_user = { run = users.create, writes = true },
    get_user_by_login = { run = users.get },
    update_user_by_login = { run = users.update, writes = true, replay = users.get },
    delete_user_by_login = { run = users.delete, writes = true, frees_memory = true },

    create_session = { run = sessions.create, writes = true },
    get_session = { run = sessions.get },
    list_sessions = { run = sessions.list },
    delete_session = { run = sessions.delete, writes = true, frees_memory = true },

    dump_bucket = { run = backup.dump_bucket },
    restore_user = { run = backup.restore_user, writes = true, is_idempotent = true },
    get_restore_mark = { run = backup.get_restore_mark },
    set_restore_mark = { run = backup.set_restore_mark, writes = true, frees_memory = true },
}
