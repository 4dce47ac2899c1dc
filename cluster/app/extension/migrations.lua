-- Applies an extension's migrations, each once on each shard, and keeps a record apart from Burrow's.

local fiber = require('fiber')
local mistake = require('app.extension.mistake')
local modules = require('app.extension.modules')
local own_names = require('app.extension.own_names')
local record = require('app.extension.record')

local migrations = {}

--- The store may have later ones than the folder, as when an instance of the version before takes the lead.
---@param folder Folder
---@return {name: string, checksum: string}[]
function migrations.pending(folder)
    local pending, applied, last = {}, box.space.burrow_extension_migrations, record.last_migration()
    local newest = folder.migrations[#folder.migrations]
    for _, migration in ipairs(folder.migrations) do
        local name, row = migration.name, applied:get(migration.name)
        if row ~= nil and row.checksum ~= migration.checksum then
            mistake('the migration %s was edited after it was applied. Put it back as it was, and add a new one', name)
        elseif row == nil and last ~= nil and name:sub(1, 4) <= last:sub(1, 4) then
            mistake('the migration %s is new, and must have a higher number than %s, which is applied', name, last)
        elseif row == nil then
            table.insert(pending, migration)
        end
    end
    for _, row in applied:pairs() do
        if folder.texts['migrations/' .. row.name] == nil and newest ~= nil and row.name < newest.name then
            mistake('the migration %s was applied, and is gone. Put it back: a new shard needs it', row.name)
        end
    end
    return pending
end

--- With `if_not_exists`, a migration would take one of Burrow's spaces for its own, and change it.
---@param run function
---@return boolean
---@return any
local function apart_from_own_spaces(run)
    local migrating = fiber.id()
    local function refuse_own(name)
        if fiber.id() == migrating and name ~= nil and own_names.has_space(name) then
            mistake('Burrow or Tarantool uses the name %s. Give your space another', name)
        end
    end
    local on_space = box.space._space:on_replace(function(old, new)
        refuse_own(old and old.name)
        refuse_own(new and new.name)
    end)
    local on_index = box.space._index:on_replace(function(old, new)
        refuse_own(box.space._space:get((new or old).id).name)
    end)
    local ran, failure = xpcall(run, modules.with_place)
    box.space._space:on_replace(nil, on_space)
    box.space._index:on_replace(nil, on_index)
    return ran, failure
end

---@param folder Folder
---@param name string
---@return string? why it failed
function migrations.run(folder, name)
    local ran, failure = apart_from_own_spaces(function()
        local migration = modules.loader_of(folder, box)('migrations/' .. name)
        if type(migration) ~= 'table' or type(migration.up) ~= 'function' then
            mistake('it must return { up = function() ... end }')
        end
        migration.up()
        if box.is_in_txn() then
            mistake('it has left a transaction open')
        end
    end)
    box.rollback()
    return not ran and failure or nil
end

---@param folder Folder
---@return string[] the names applied now
function migrations.apply(folder)
    local names = {}
    for position, migration in ipairs(migrations.pending(folder)) do
        local failure = migrations.run(folder, migration.name)
        if failure ~= nil then
            mistake('the migration %s failed: %s', migration.name, failure)
        end
        box.space.burrow_extension_migrations:insert({ migration.name, migration.checksum })
        names[position] = migration.name
    end
    return names
end

return migrations
