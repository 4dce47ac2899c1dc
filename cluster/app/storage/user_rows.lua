-- Does to all of a user's rows what spaces.lua declares.

local account_dates = require('app.storage.platform.account_dates')
local key_def = require('key_def')
local labels = require('app.storage.platform.labels')
local spaces = require('app.storage.spaces')

local NONE = {}
-- Even if most of the fields are empty.
local AS_ARRAY = { __serialize = 'seq' }

local user_rows = {}

---@param key string
function user_rows.delete(key)
    for name, kind in pairs(spaces.of_users) do
        if kind.delete ~= nil then
            kind.delete(key)
        else
            local space = box.space[name]
            for _, row in ipairs(kind.find(key)) do
                space:delete(key_def.new(space.index[0].parts):extract_key(row))
            end
        end
    end
end

--- Without bucket ids, so that the store that takes it may have any shape.
---@param row box.tuple
---@return table
function user_rows.portable(row)
    local fields = row:tomap({ names_only = true })
    fields.bucket_id, fields.user_key = nil, nil
    return fields
end

--- Most buckets have rows in few spaces. A look into each for each user would take most of a backup's time.
---@param bucket_id integer
---@return fun(user: box.tuple): table<string, table[]>? a list for each space that has rows of the user's
function user_rows.lister_of(bucket_id)
    local kinds = {}
    for name, kind in pairs(spaces.of_users) do
        local space = (kind.backup == 'rows' or kind.backup == 'claimed') and box.space[name]
        if space and space:len() > 0 and space.index.bucket_id:min(bucket_id) ~= nil then
            kinds[name] = kind
        end
    end
    return function(user)
        local lists
        for name, kind in pairs(kinds) do
            for position, row in ipairs(kind.find(user.key)) do
                lists = lists or {}
                lists[name] = lists[name] or {}
                lists[name][position] = user_rows.portable(row)
            end
        end
        return lists
    end
end

---@type table<string, boolean> by the name of a space
local has_user_key = setmetatable({}, {
    __index = function(known, name)
        known[name] = false
        for _, field in ipairs(box.space[name]:format()) do
            known[name] = known[name] or field.name == 'user_key'
        end
        return known[name]
    end,
})

--- Not a tuple, which would be a second copy in the store's memory until Lua collects it: a fifth more, in a restore.
---@param space box.space
---@param fields table
---@return any[]
local function values_of(space, fields)
    return setmetatable(assert(space:frommap(fields, { table = true })), AS_ARRAY)
end

---@param space box.space
---@param rows table[]
---@param user {key: string, bucket_id: integer}
local function insert_all(space, rows, user)
    for _, row in ipairs(rows) do
        row.bucket_id, row.user_key = user.bucket_id, has_user_key[space.name] and user.key or nil
        space:replace(values_of(space, row))
    end
end

--- All but the rows that wait for their claims.
---@param bucket_id integer
---@param entry table as a backup has it, and the caller's own copy
function user_rows.insert(bucket_id, entry)
    entry.bucket_id = bucket_id
    for name, kind in pairs(spaces.of_users) do
        local rows = entry[name]
        if rows ~= nil then
            entry[name] = nil
            insert_all(box.space[name], kind.backup == 'rows' and rows or NONE, entry)
        end
    end
    box.space.users:insert(values_of(box.space.users, entry))
    -- Not the tuple, whose fields are slow to read.
    labels.add(entry)
    account_dates.follow(entry)
end

---@param key string of a user who exists
---@param now integer
---@return table
function user_rows.disclose(key, now)
    local disclosure = {}
    for _, kind in pairs(spaces.of_users) do
        for field, value in pairs(kind.disclose and kind.disclose(key, now) or {}) do
            disclosure[field] = value
        end
    end
    return disclosure
end

return user_rows
