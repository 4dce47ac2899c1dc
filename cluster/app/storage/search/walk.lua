-- Goes through the candidates in the order of their logins. It is quick where many match, and can stop anywhere.

local labels = require('app.storage.platform.labels')
local settings = require('app.storage.platform.settings')
local Sieve = require('app.storage.search.sieve')
local streams = require('app.storage.platform.streams')
local terms = require('app.storage.search.terms')

-- The JIT compiler of Tarantool 2.6 can crash on a search, or give a wrong page.
jit.off(true, true)

local HIGHEST = '\255'

---@param matches Matches
---@return string
local function start_of(matches)
    local query = matches.query
    local of_prefix = query.is_descending and query.prefix .. HIGHEST or query.prefix
    return matches:is_early(of_prefix) and query.after or of_prefix
end

--- One who has a later login is left to their label.
---@param matches Matches
---@return Stream
local function by_first_login(matches)
    local next_user = streams.rows_of(box.space.users:pairs(start_of(matches), { iterator = matches.order.from }))
    return function()
        local user = next_user()
        return user and user[1], user and user.login_key == nil and user or nil
    end
end

---@param matches Matches
---@param label string
---@return Stream
local function by_label(matches, label)
    local rows = box.space.labels:pairs({ label, start_of(matches) }, { iterator = matches.order.from })
    local next_row = streams.rows_of(rows)
    return function()
        local row = next_row()
        if row ~= nil and row.label == label then
            return row.login_key, box.space.users:get(row.user_key)
        end
    end
end

---@param matches Matches
---@return Stream
local function users_of(matches)
    local query = matches.query
    if query.role ~= nil then
        return by_label(matches, labels.of_role(query.role))
    elseif query.disabled == true then
        return by_label(matches, labels.DISABLED)
    end
    return streams.merge({ by_first_login(matches), by_label(matches, labels.RENAMED) }, matches.order.precedes)
end

---@param matches Matches
---@param login string
---@return boolean
local function is_past_all(matches, login)
    local prefix = matches.query.prefix
    return matches:is_late(login) or (prefix ~= '' and not login:startswith(prefix))
end

---@class Walk: Scan
---@field position? string the last login that it has looked at

---@param matches Matches
---@return Walk
local function over_users(matches)
    local walk, next_user = {}, users_of(matches)
    function walk.advance(rows)
        for _ = 1, rows do
            local login, user = next_user()
            if login == nil or is_past_all(matches, login) then
                return true
            elseif user ~= nil then
                matches:offer_user(login, user)
            end
            walk.position = login
        end
        return false
    end
    return walk
end

---@param matches Matches
---@return Walk
local function over_terms(matches)
    local walk, _, edition = {}, settings.search_fields()
    local index = box.space.burrow_search_terms.index.login
    local sieve = Sieve.new(index, { edition, start_of(matches) }, matches.order.from)
    function walk.advance(rows)
        while rows > 0 do
            if not sieve:advance() then
                return true
            end
            rows = rows - matches:offer_terms()
        end
        local row = Sieve.row()
        walk.position = row[terms.LOGIN_KEY]
        return row[terms.EDITION] ~= edition or is_past_all(matches, walk.position)
    end
    return walk
end

---@param matches Matches
---@return Walk
return function(matches)
    local query = matches.query
    local has_label = query.role ~= nil or query.disabled == true
    return query.words ~= nil and not has_label and over_terms(matches) or over_users(matches)
end
