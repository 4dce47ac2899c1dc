-- Readies a leader for its extension's calls. A mistake stops those calls, and nothing of Burrow's.

local check_space = require('app.extension.space_check')
local fiber = require('fiber')
local migrations = require('app.extension.migrations')
local mistake = require('app.extension.mistake')
local paging = require('app.storage.platform.paging')
local read_folder = require('app.extension.folder')
local record = require('app.extension.record')
local row_guard = require('app.extension.row_guard')
local state = require('app.extension.state')

local setup = {}

local turn = fiber.channel(1)

--- Before the migrations, so that a user who is deleted while one runs leaves nothing behind in a new space.
local function declare_new_spaces()
    for name, declared in pairs(state.spaces) do
        if box.space[name] == nil then
            record.declare(name, declared)
        end
    end
end

---@param name string
---@param declared Space
local function require_same_buckets(name, declared)
    local former = record.space(name)
    local is_changed = former ~= nil and (former.owner ~= declared.owner or former.key ~= declared.key)
    if is_changed and box.space[name]:len() > 0 then
        mistake('the space %s has rows, so its owner and key cannot change. Make a new space', name)
    end
end

---@param is_newest boolean whether the folder has every migration that the store has
local function adopt_spaces(is_newest)
    for name, declared in pairs(state.spaces) do
        check_space(name, declared)
        require_same_buckets(name, declared)
    end
    for name, declared in pairs(is_newest and state.spaces or {}) do
        record.declare(name, declared)
        for id, index in pairs(table.copy(box.space[name].index)) do
            if type(id) == 'number' and declared.owner ~= 'shard' then
                paging.widen(box.space[name], index)
            end
        end
    end
    row_guard.watch(record.spaces())
end

---@param folder Folder
---@param before_migrating fun()?
---@return string[]
local function prepare(folder, before_migrating)
    if #migrations.pending(folder) > 0 then
        state.is_ready = false
        if before_migrating ~= nil then
            before_migrating()
        end
        declare_new_spaces()
    end
    local names = migrations.apply(folder)
    local own = state.folder.migrations
    adopt_spaces(record.last_migration() == (own[#own] or {}).name)
    return names
end

---@class SetupOptions
---@field rereads? boolean it takes the migrations that the folder has now, and not those of the start
---@field before_migrating? fun()
---@field own_migrations? string[] those of Burrow's that were just applied

--- Raises a failure, and keeps it for the calls and the status.
---@param options SetupOptions
---@return string[] the migrations applied now, after Burrow's
function setup.run(options)
    local applied = options.own_migrations or {}
    if state.folder == nil then
        return applied
    end
    turn:put(true)
    local was_ready = state.is_ready
    local ran, result = pcall(function()
        return prepare(options.rereads and read_folder(state.folder.path) or state.folder, options.before_migrating)
    end)
    -- A folder that has gone wrong since the start is no reason to stop what still works.
    local still_works = not ran and was_ready and pcall(prepare, state.folder)
    turn:get()
    if not ran then
        local failure = ('The extension in %s is broken: %s'):format(state.folder.path, tostring(result))
        state.is_ready, state.failure = still_works, not still_works and failure or nil
        error(failure, 0)
    end
    state.is_ready, state.failure = true, nil
    for _, name in ipairs(result) do
        table.insert(applied, 'extension/' .. name)
    end
    return applied
end

return setup
