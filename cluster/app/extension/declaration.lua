-- Checks what init.lua returns. A misspelt word would silently mean a default, so none is passed over.

local api = require('app.router.api')
local fun = require('fun')
local mistake = require('app.extension.mistake')
local own_names = require('app.extension.own_names')

local MAX_NAME_LENGTH = 64
local OWNERS = { 'user', 'nobody', 'shard' }
local ACCESSES = { 'user', 'admin' }

local WHOLE = { spaces = 'table', procedures = 'table' }
local SPACE = { owner = 'string', key = 'string', no_backup = 'string', no_download = 'string', scrub = 'table' }
local SCRUB = { keep = 'table', omit = 'table', login = 'table', json = 'table' }
local PROCEDURE = { run = 'function', writes = 'boolean', access = 'string' }

-- Only a cluster has these, and the same extension must run there.
local GLOBALS_OF_ROCKS = { cartridge = true, crud = true, ddl = true, metrics = true, migrator = true, vshard = true }

--- A procedure is a global function of each router.
---@param name string
---@return boolean
local function is_function_taken(name)
    return name:startswith(own_names.PREFIX) or api.has(name) or GLOBALS_OF_ROCKS[name] or rawget(_G, name) ~= nil
end

---@param what string
---@param value any
---@param shape table<string, string> the type of each field that it may have
local function check_shape(what, value, shape)
    if type(value) ~= 'table' then
        mistake('%s must be a table, not %s', what, type(value))
    end
    for field, given in pairs(value) do
        if shape[field] == nil then
            local known = fun.totable(fun.iter(shape):map(tostring))
            table.sort(known)
            mistake('%s has the field %s, which is none of %s', what, tostring(field), table.concat(known, ', '))
        elseif type(given) ~= shape[field] then
            mistake('%s of %s must be a %s, not a %s', field, what, shape[field], type(given))
        end
    end
end

---@param what string
---@param value string?
---@param choices string[]
local function check_choice(what, value, choices)
    if value == nil or fun.index(value, choices) == nil then
        mistake("%s must be one of '%s', not %s", what, table.concat(choices, "', '"), tostring(value))
    end
end

---@param kind string
---@param name any
---@param is_taken fun(name: string): boolean
local function check_name(kind, name, is_taken)
    if type(name) ~= 'string' or not name:match('^%l[%w_]*$') or #name > MAX_NAME_LENGTH then
        local rule = 'a small letter and then letters, digits or _, at most %d in all'
        mistake('the name of a %s must be ' .. rule .. ', unlike %s', kind, MAX_NAME_LENGTH, tostring(name))
    elseif is_taken(name) then
        mistake('Burrow or Tarantool uses the name %s. Give your %s another', name, kind)
    end
end

---@param name string
---@param space Space
local function check_space(name, space)
    local what = 'the space ' .. name
    check_shape(what, space, SPACE)
    check_choice('owner of ' .. what, space.owner, OWNERS)
    if space.owner == 'nobody' and space.key == nil then
        mistake("%s needs a key, the field that picks a row's bucket, as in key = 'id'", what)
    elseif space.owner ~= 'nobody' and space.key ~= nil then
        mistake("%s has a key, which only goes with owner = 'nobody'", what)
    end
    check_shape('scrub of ' .. what, space.scrub or {}, SCRUB)
end

---@param declaration any
---@return {spaces: table<string, Space>, procedures: table<string, ExtensionProcedure>}
return function(declaration)
    check_shape('what init.lua returns', declaration, WHOLE)
    local spaces, procedures = declaration.spaces or {}, declaration.procedures or {}
    for name, space in pairs(spaces) do
        check_name('space', name, own_names.has_space)
        check_space(name, space)
    end
    for name, procedure in pairs(procedures) do
        check_name('procedure', name, is_function_taken)
        local what = 'the procedure ' .. name
        check_shape(what, procedure, PROCEDURE)
        check_choice('access of ' .. what, procedure.access or 'admin', ACCESSES)
        if procedure.run == nil then
            mistake('%s needs run = function(args, call)', what)
        end
    end
    return { spaces = spaces, procedures = procedures }
end
