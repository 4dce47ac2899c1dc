-- Makes the terms of the users who have none, as after an upgrade, or whose terms come of other fields.

local capacity = require('app.storage.machinery.capacity')
local clock = require('clock')
local fiber = require('fiber')
local is_own_bucket = require('app.storage.platform.is_own_bucket')
local periodic = require('app.periodic')
local settings = require('app.storage.platform.settings')
local shard_buckets = require('app.storage.platform.shard_buckets')
local terms = require('app.storage.search.terms')
local user_record = require('app.storage.platform.user_record')

local BATCH_SIZE = 100
local INTERVAL_SECONDS = 0.2
-- The rest of the memory is for new users.
local MAX_SHARE_OF_MEMORY = 0.9

local indexer = {}

local was_complete = true

--- A bucket's users and their terms move one after the other, so meanwhile the last verdict stands.
---@return boolean
local function is_complete()
    if shard_buckets.are_at_rest() then
        local space, _, edition = box.space.burrow_search_terms, settings.search_fields()
        local first, last = space.index.login:min(), space.index.login:max()
        local is_current = first == nil or (first.edition == edition and last.edition == edition)
        was_complete = is_current and space:len() == box.space.users:len()
    end
    return was_complete
end

---@return boolean
local function has_room()
    return capacity.share() < MAX_SHARE_OF_MEMORY
end

---@return 'running'|'no_memory'|nil nothing once every user can be found
function indexer.state()
    if is_complete() then
        return nil
    end
    return has_room() and 'running' or 'no_memory'
end

---@param user box.tuple
local function index_user(user)
    local row, _, edition = terms.of_user(user), settings.search_fields()
    if row == nil or row.edition ~= edition then
        terms.add(user)
    end
end

--- Only a leader of the release before, during an upgrade, leaves one behind.
---@param row box.tuple
local function drop_if_orphaned(row)
    local user = box.space.users:get(row.home or row.login_key)
    if user == nil or user_record.login_key(user) ~= row.login_key then
        box.space.burrow_search_terms:delete({ row.bucket_id, row.login_key })
    end
end

--- It rests as long as it works, so that requests and replicas keep up.
---@param index box.index whose key is the bucket id and the field
---@param field string
---@param visit fun(row: box.tuple)
---@param may_go_on fun(): boolean
local function visit_all(index, field, visit, may_go_on)
    local after = {}
    while may_go_on() do
        local started_at = clock.monotonic()
        local rows = index:select(after, { iterator = 'GT', limit = BATCH_SIZE })
        if #rows == 0 then
            return
        end
        box.atomic(function()
            for _, row in ipairs(rows) do
                if is_own_bucket(row.bucket_id) then
                    visit(row)
                end
            end
        end)
        after = { rows[#rows].bucket_id, rows[#rows][field] }
        fiber.sleep(clock.monotonic() - started_at)
    end
end

---@param may_write fun(): boolean
---@return fun() stop
function indexer.start(may_write)
    local function has_work()
        return may_write() and box.space.burrow_settings ~= nil and indexer.state() == 'running'
    end
    return periodic('burrow.indexer', INTERVAL_SECONDS, function()
        if has_work() and shard_buckets.are_at_rest() then
            visit_all(box.space.users.index.bucket_id, 'key', index_user, has_work)
            visit_all(box.space.burrow_search_terms.index.bucket_id, 'login_key', drop_if_orphaned, has_work)
        end
    end)
end

return indexer
