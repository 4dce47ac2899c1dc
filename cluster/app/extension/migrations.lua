-- Applies an extension's migrations, each once on each shard, and keeps a record apart from Burrow's.

local fiber = require('fiber')
local mistake = require('app.extension.mistake')
local modules = require('app.extension.modules')
local own_names = require('app.extension.own_names')
local placement = require('app.extension.placement')
local record = require('app.extension.record')

local UNFINISHED = 'extension_migration_begun'
local ADVICE_ON_NEW_FIELD = '. The rows that exist lack a new field, so give it is_nullable = true'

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
            local message = 'the migration %s is new, and must have a higher number than %s, which is applied. '
                .. "If that one is another extension's, use a new data directory or cluster"
            mistake(message, name, last)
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

---@return table<string, integer> for each declared space that has buckets
local function count_rows()
    local counts = {}
    for name in pairs(record.spaces()) do
        counts[name] = box.space[name].index.bucket_id and box.space[name]:len()
    end
    return counts
end

---@param before table<string, integer>
---@return string? a space that has gained rows, of which some do not belong on this shard or in their bucket
local function find_seeded_space(before)
    for name, count in pairs(count_rows()) do
        if count > (before[name] or 0) and placement.has_stray_row(box.space[name], record.space(name)) then
            return name
        end
    end
end

---@param folder Folder
---@return string[] the names applied now
function migrations.apply(folder)
    local names = {}
    for position, migration in ipairs(migrations.pending(folder)) do
        -- What an earlier attempt has added counts too.
        local name, before = migration.name, box.space.shard_facts:get(UNFINISHED) and {} or count_rows()
        box.space.shard_facts:replace({ UNFINISHED, 0 })
        local failure = migrations.run(folder, name)
        if failure ~= nil then
            local advice = failure:find('required by space format', 1, true) and ADVICE_ON_NEW_FIELD or ''
            mistake('the migration %s failed: %s%s', name, failure, advice)
        end
        local seeded = find_seeded_space(before)
        if seeded ~= nil then
            local message = 'the migration %s has put rows into %s that are not in the bucket of their user or key. '
                .. 'Let it delete them, and write them from a back end'
            mistake(message, name, seeded)
        end
        box.space.burrow_extension_migrations:insert({ name, migration.checksum })
        box.space.shard_facts:delete(UNFINISHED)
        names[position] = name
    end
    return names
end

return migrations
