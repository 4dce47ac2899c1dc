-- Splits text into words, without case and accents. Tarantool's collation knows which letters are the same.

local utf8 = require('utf8')

local NOT_ASCII = '[\194-\244][\128-\191]*'
local WORD = '[%w\128-\255]+'
local MAX_CACHED_CODE = 0x30FF
-- A name in a script without spaces has no more characters than this.
local MAX_INNER_STARTS = 8

-- What other letters are folded to: the first of these that the collation takes for the same.
local LIGATURES = { 'ss', 'ae', 'oe', 'ij', 'dz', 'lj', 'nj', 'ff', 'fi', 'fl', 'ffi', 'ffl', 'st' }
local ALPHABETS = {
    { '0', '9' }, { 'a', 'z' }, { 'α', 'ω' }, { 'а', 'џ' }, { 'א', 'ת' }, { 'ء', 'ي' }, { 'ぁ', 'ゖ' },
}
-- The collation tells these apart, but people type one for the other.
local SAME_WHEN_TYPED = {
    ['ı'] = 'i', ['þ'] = 'th', ['й'] = 'и', ['ї'] = 'і', ['ў'] = 'у', ['ґ'] = 'г',
    ['أ'] = 'ا', ['إ'] = 'ا', ['آ'] = 'ا', ['ى'] = 'ي', ['ی'] = 'ي', ['ک'] = 'ك', ['ー'] = '',
}
-- Kana, Han and Hangul.
local WITHOUT_SPACES = { { 0x3041, 0x30FF }, { 0x3400, 0x9FFF }, { 0xAC00, 0xD7A3 }, { 0x20000, 0x3134F } }

local words = {}

---@param character string
---@return integer
local function code_of(character)
    return select(2, utf8.next(character, 1))
end

---@type string[] in the collation's order, no two of them the same
local bases = {}

---@param character string
---@return string? base
---@return integer place where it would be
local function find_base(character)
    local low, high = 1, #bases
    while low <= high do
        local middle = math.floor((low + high) / 2)
        local order = utf8.casecmp(character, bases[middle])
        if order == 0 then
            return bases[middle], middle
        elseif order < 0 then
            high = middle - 1
        else
            low = middle + 1
        end
    end
    return nil, low
end

---@param text string
local function add_base(text)
    local base, place = find_base(text)
    if base == nil then
        table.insert(bases, place, text)
    end
end

for _, range in ipairs(ALPHABETS) do
    for code = code_of(range[1]), code_of(range[2]) do
        add_base(utf8.char(code))
    end
end
for _, ligature in ipairs(LIGATURES) do
    add_base(ligature)
end

---@param character string
---@return string empty for an accent, and a space for what is no letter or digit
local function fold(character)
    local lower = utf8.lower(character)
    if SAME_WHEN_TYPED[lower] ~= nil then
        return SAME_WHEN_TYPED[lower]
    elseif utf8.casecmp(character, '') == 0 then
        return ''
    elseif utf8.casecmp(character, '0') < 0 then
        return ' '
    end
    return find_base(character) or lower
end

local folded = setmetatable({}, {
    __index = function(known, character)
        local code = utf8.len(character) == 1 and code_of(character)
        local result = code and fold(character) or ' '
        if code and code <= MAX_CACHED_CODE then
            known[character] = result
        end
        return result
    end,
})

---@param text string
---@return string[]
function words.of(text)
    local found = {}
    for word in text:gsub(NOT_ASCII, folded):lower():gmatch(WORD) do
        found[#found + 1] = word
    end
    return found
end

---@param code integer
---@return boolean
local function is_written_without_spaces(code)
    for _, range in ipairs(WITHOUT_SPACES) do
        if code >= range[1] and code <= range[2] then
            return true
        end
    end
    return false
end

--- In 山田太郎, the given name begins with no space before it.
---@param word string
---@param starts string[] it adds the word, and its rest from each place where another word may begin
function words.add_starts(word, starts)
    starts[#starts + 1] = word
    if not word:find('[\227-\240]') then
        return
    end
    local position, count = 1, 0
    for next_position, code in utf8.next, word do
        if position > 1 and count < MAX_INNER_STARTS and is_written_without_spaces(code) then
            starts[#starts + 1], count = word:sub(position), count + 1
        end
        position = next_position
    end
end

return words
