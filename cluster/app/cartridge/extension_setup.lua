-- Readies the extension once in each term, since another leader may have changed the spaces in between.

local fiber = require('fiber')
local leadership = require('app.replication.leadership')
local record = require('app.extension.record')
local setup = require('app.extension.setup')
local state = require('app.extension.state')
local stateboard = require('app.replication.stateboard')

-- Until the other instances have heard that this one is alive.
local REASSURANCE_SECONDS = 3
local TRANSFER_PATIENCE_SECONDS = 10
local PAUSE_SECONDS = 0.02

local extension_setup = { NO_STAGE = 'no migration', MIGRATING = 'a migration that is under way' }

---@type Term?
local tried_term
local is_migrating = false

--- Rows that arrive or leave during a migration would miss it, or get it twice.
local function wait_for_transfers()
    local deadline, by_status = fiber.clock() + TRANSFER_PATIENCE_SECONDS, box.space._bucket.index.status
    while by_status:count('sending') + by_status:count('receiving') > 0 do
        if fiber.clock() > deadline then
            error('its migrations wait for buckets that are half-moved. Run "burrow migrate" again', 0)
        end
        fiber.sleep(PAUSE_SECONDS)
    end
end

--- Two shards exchange buckets only while this is the same on both.
---@return string
function extension_setup.stage()
    return is_migrating and extension_setup.MIGRATING or record.last_migration() or extension_setup.NO_STAGE
end

---@param options SetupOptions
---@return string[] the migrations applied now
function extension_setup.run(options)
    tried_term = leadership.term()
    local release, has_migrated
    local ran, result = pcall(setup.run, {
        rereads = options.rereads,
        own_migrations = options.own_migrations,
        before_migrating = function()
            is_migrating, has_migrated = true, true
            wait_for_transfers()
            release = box.space.users:len() > 0 and stateboard.hold_leadership()
        end,
    })
    is_migrating = is_migrating and not has_migrated
    if release then
        release(REASSURANCE_SECONDS)
    end
    return ran and result or error(result, 0)
end

---@param may_write boolean
function extension_setup.follow_term(may_write)
    local term = leadership.term()
    if term ~= tried_term then
        state.is_ready, state.failure = false, nil
        if may_write and state.folder ~= nil then
            extension_setup.run({})
        end
    end
end

return extension_setup
