-- Looks users up on one whole shard, by a value that they have.

local is_own_bucket = require('app.storage.platform.is_own_bucket')
local shard_buckets = require('app.storage.platform.shard_buckets')
local user_record = require('app.storage.platform.user_record')

local MAX_ADDRESSEES = 50

local directory = {}

---@class SearchResult
---@field users table[] with `is_moving` where the row may be a copy that its bucket has left behind
---@field buckets? integer that this shard has any rows of; nil when embedded

---@param users box.tuple[]
---@param describe fun(user: box.tuple): table
---@return SearchResult
local function result_of(users, describe)
    local descriptions = {}
    for position, user in ipairs(users) do
        descriptions[position] = describe(user)
        descriptions[position].is_moving = not is_own_bucket(user.bucket_id) or nil
    end
    return { users = descriptions, buckets = shard_buckets.count() }
end

---@param uuids string[]
---@return box.tuple[]
local function having_uuids(uuids)
    local users = {}
    for _, uuid in ipairs(uuids) do
        users[#users + 1] = box.space.users.index.uuid:select(uuid, { limit = 1 })[1]
    end
    return users
end

---@param args {uuids: string[], is_whole?: boolean}
---@return SearchResult unless `is_whole`, with only the key and the UUID of each user
function directory.find_uuids(args)
    return result_of(having_uuids(args.uuids), args.is_whole == true and user_record.describe or function(user)
        return { key = user.key, uuid = user.uuid }
    end)
end

---@param args {uuids: string[]}
---@return SearchResult with only the UUID and the login of each user
function directory.find_logins(args)
    return result_of(having_uuids(args.uuids), function(user)
        return { uuid = user.uuid, login = user.login }
    end)
end

---@param args {email: string}
---@return SearchResult with the users who have this address and have not confirmed it
function directory.find_unconfirmed(args)
    local users = box.space.users.index.email:pairs(args.email):take(MAX_ADDRESSEES):filter(function(user)
        return not user.email_verified
    end)
    return result_of(users:totable(), function(user)
        return { key = user.key, email = user.email, created_at = user.created_at }
    end)
end

---@param args {uuid: string}
---@return SearchResult with the key of the user, if they are on this shard
function directory.locate_uuid(args)
    return directory.find_uuids({ uuids = { args.uuid } })
end

---@param result SearchResult
---@return boolean
function directory.has_found(result)
    local user = result.users[1]
    return user ~= nil and not user.is_moving
end

return directory
