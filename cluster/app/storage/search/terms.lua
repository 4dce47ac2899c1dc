-- One row for each user, with the words that they are found by. It is written in the transaction that changes them.

local json = require('json')
local settings = require('app.storage.platform.settings')
local utf8 = require('utf8')
local words = require('app.storage.search.words')

local MAX_TERMS = 50
local MAX_FIELD_CHARACTERS = 254

local terms = { BUCKET_ID = 1, LOGIN_KEY = 2, EDITION = 3, TERMS = 4, HOME = 5 }

---@param value any of a field of the profile
---@param texts string[] it adds to these
local function add_texts(value, texts)
    if type(value) == 'string' then
        texts[#texts + 1] = #value > MAX_FIELD_CHARACTERS and utf8.sub(value, 1, MAX_FIELD_CHARACTERS) or value
    elseif type(value) == 'number' and value % 1 == 0 and math.abs(value) < 2 ^ 53 then
        texts[#texts + 1] = ('%.0f'):format(value)
    elseif type(value) == 'table' then
        for position = 1, math.min(#value, MAX_TERMS) do
            add_texts(type(value[position]) ~= 'table' and value[position], texts)
        end
    end
end

---@param profile table
---@param field string
---@return any
local function value_at(profile, field)
    local value = profile[field]
    if value ~= nil or not field:find('.', 1, true) then
        return value
    end
    value = profile
    for step in field:gmatch('[^.]+') do
        value = type(value) == 'table' and value[step] or nil
    end
    return value
end

---@param user box.tuple|table in a table, an empty field may be box.NULL
---@param fields string[]
---@return string[]
local function texts_of(user, fields)
    local texts = { user.login }
    add_texts(user.email, texts)
    -- A profile may hold what Tarantool does not decode, such as deep nesting. Its write must not fail for that.
    local is_decoded, profile = pcall(json.decode, user.profile)
    for _, field in ipairs(is_decoded and fields or {}) do
        add_texts(value_at(profile, field), texts)
    end
    return texts
end

--- A word that is the start of another finds nothing more, so it is left out.
---@param user box.tuple|table
---@param fields string[]
---@return string[] in order
local function terms_of(user, fields)
    local all, is_known = {}, {}
    for _, text in ipairs(texts_of(user, fields)) do
        for _, word in ipairs(#all < MAX_TERMS and words.of(text) or {}) do
            if #all < MAX_TERMS and not is_known[word] then
                is_known[word] = true
                words.add_starts(word, all)
            end
        end
    end
    table.sort(all)
    local kept = {}
    for position, term in ipairs(all) do
        if (all[position + 1] or ''):sub(1, #term) ~= term then
            kept[#kept + 1] = term
        end
    end
    return kept
end

---@param user box.tuple|table
---@return any[] the key of their row
local function key_of(user)
    local login_key = user.login_key
    return { user.bucket_id, login_key ~= nil and login_key or user.key }
end

---@param user box.tuple|table
function terms.add(user)
    local fields, edition = settings.search_fields()
    local row = key_of(user)
    row[terms.EDITION], row[terms.TERMS] = edition, terms_of(user, fields)
    row[terms.HOME] = row[terms.LOGIN_KEY] ~= user.key and user.key or nil
    box.space.burrow_search_terms:replace(row)
end

---@param user box.tuple
---@return box.tuple?
function terms.of_user(user)
    return box.space.burrow_search_terms:get(key_of(user))
end

---@param key string
---@return box.tuple[]
function terms.find(key)
    return { terms.of_user(box.space.users:get(key)) }
end

---@param before box.tuple
---@param after box.tuple
function terms.follow(before, after)
    if before.login_key ~= after.login_key then
        box.space.burrow_search_terms:delete(key_of(before))
    elseif before.login == after.login and before.email == after.email and before.profile == after.profile then
        return
    end
    terms.add(after)
end

---@param own string[] a user's terms
---@param wanted string[] words
---@return boolean whether each word is the start of a term
function terms.match(own, wanted)
    for place = 1, #wanted do
        local word, position = wanted[place], 1
        while own[position] ~= nil and own[position] < word do
            position = position + 1
        end
        if own[position] == nil or own[position]:sub(1, #word) ~= word then
            return false
        end
    end
    return true
end

return terms
