-- The first users, in the order of their logins, that a query matches. Candidates may come in any order, and twice.

local Sieve = require('app.storage.search.sieve')
local terms = require('app.storage.search.terms')
local user_record = require('app.storage.platform.user_record')
local utf8 = require('utf8')

-- The JIT compiler of Tarantool 2.6 can crash on a search, or give a wrong page.
jit.off(true, true)

---@class TimeRange milliseconds since 1970
---@field from? integer
---@field to? integer the first that is too late

---@class UserQuery
---@field limit? integer
---@field after string only logins beyond this one; empty for all
---@field is_descending? boolean
---@field prefix string
---@field text? string as it was typed
---@field words? string[] of that text
---@field email? string compared without case and accents
---@field uuid? string
---@field role? string
---@field disabled? boolean
---@field created_at? TimeRange
---@field signed_in_at? TimeRange

---@class Order
---@field precedes fun(a: string, b: string): boolean
---@field from 'GE'|'LE'

---@class Matches
---@field query UserQuery
---@field order Order
---@field found {login: string, key: string, bucket_id: integer}[]
---@field last? string no login beyond this one can be among the first any more
local Matches = {}
Matches.__index = Matches

local ASCENDING = { precedes = function(a, b) return a < b end, from = 'GE' }
local DESCENDING = { precedes = function(a, b) return a > b end, from = 'LE' }

---@param query UserQuery
---@return Matches
function Matches.new(query)
    local of_record = query.uuid or query.email or query.role or query.created_at or query.signed_in_at
    return setmetatable({
        query = query,
        order = query.is_descending and DESCENDING or ASCENDING,
        needs_record = of_record ~= nil or query.disabled ~= nil,
        found = {},
        has_key = {},
    }, Matches)
end

---@param time integer?
---@param range TimeRange?
---@return boolean
local function is_within(time, range)
    return range == nil or time ~= nil and time >= (range.from or time) and time < (range.to or math.huge)
end

---@param user box.tuple
---@param query UserQuery
---@return boolean
local function fits_record(user, query)
    return (query.uuid == nil or query.uuid == user.uuid)
        and (query.email == nil or utf8.casecmp(query.email, user.email or '') == 0)
        and (query.role == nil or user_record.has_role(user, query.role))
        and (query.disabled == nil or query.disabled == (user.disabled == true))
        and (query.created_at == nil or is_within(user.created_at, query.created_at))
        and (query.signed_in_at == nil or is_within(user.signed_in_at, query.signed_in_at))
end

---@param login string
---@return boolean whether it belongs to an earlier page
function Matches:is_early(login)
    return self.query.after ~= '' and not self.order.precedes(self.query.after, login)
end

---@param login string
---@return boolean whether enough that precede it are known
function Matches:is_late(login)
    return self.last ~= nil and not self.order.precedes(login, self.last)
end

--- Puts them in order, and drops those beyond the limit.
function Matches:trim()
    local found, precedes, limit = self.found, self.order.precedes, self.query.limit
    table.sort(found, function(a, b)
        return precedes(a.login, b.login)
    end)
    for position = #found, limit + 1, -1 do
        self.has_key[found[position].key], found[position] = nil, nil
    end
    self.last = found[limit] and found[limit].login
end

---@param self Matches
---@param login string
---@return boolean
local function is_wanted(self, login)
    local prefix = self.query.prefix
    return not self:is_late(login) and not self:is_early(login) and (prefix == '' or login:startswith(prefix))
end

---@param self Matches
---@param login string
---@param key string
---@param bucket_id integer
local function add(self, login, key, bucket_id)
    if self.has_key[key] then
        return
    end
    local found, limit = self.found, self.query.limit
    found[#found + 1], self.has_key[key] = { login = login, key = key, bucket_id = bucket_id }, true
    if limit ~= nil and #found >= (self.last and 2 * limit or limit) then
        self:trim()
    end
end

---@param login string
---@param user box.tuple
function Matches:offer_user(login, user)
    if not (is_wanted(self, login) and fits_record(user, self.query)) then
        return
    end
    local words = self.query.words
    local row = words and terms.of_user(user)
    if words == nil or (row ~= nil and terms.match(row[terms.TERMS], words)) then
        add(self, login, user.key, user.bucket_id)
    end
end

---@param login string
---@param key string of a user
---@return number what that has cost, as in `offer_terms`
function Matches:offer_key(login, key)
    if not is_wanted(self, login) then
        return 0.25
    end
    self:offer_user(login, box.space.users:get(key))
    return 1
end

--- Offers the row of terms that a sieve is at.
---@return number what that has cost, where a row that is read whole costs 1
function Matches:offer_terms()
    if not Sieve.has_all(self.query.words) then
        return 0.125
    end
    local login = Sieve.field(terms.LOGIN_KEY)
    if not is_wanted(self, login) then
        return 0.25
    end
    local row = Sieve.row()
    local key = row[terms.HOME] or login
    local is_match = terms.match(row[terms.TERMS], self.query.words)
    if is_match and self.needs_record then
        local user = box.space.users:get(key)
        is_match = user ~= nil and fits_record(user, self.query)
    end
    if is_match then
        add(self, login, key, row[terms.BUCKET_ID])
    end
    return 1
end

return Matches
