-- For each procedure: its kind, the text of its own function, and the text of all that it can reach.

local lines_by_file = {}

local function text_of(fn)
    local info = debug.getinfo(fn, 'S')
    if not info.source:find('/app/') then
        return nil
    end
    local path = info.source:sub(2)
    lines_by_file[path] = lines_by_file[path] or assert(io.open(path)):read('*a'):split('\n')
    return table.concat(lines_by_file[path], '\n', info.linedefined, info.lastlinedefined)
end

local function collect(value, texts, depth)
    if type(value) == 'table' and (depth or 0) < 3 then
        for _, part in pairs(value) do
            collect(part, texts, (depth or 0) + 1)
        end
    end
    local text = type(value) == 'function' and texts[value] == nil and text_of(value)
    if not text then
        return
    end
    texts[value] = text
    for position = 1, debug.getinfo(value, 'u').nups do
        local name, used = debug.getupvalue(value, position)
        -- A list of functions is used whole, and a module by its fields.
        collect(type(used) == 'table' and #used == 0 or used, texts)
        for field in text:gmatch('%f[%w_]' .. name .. '%.([%w_]+)') do
            collect(type(used) == 'table' and rawget(used, field), texts)
        end
    end
end

--- Of a procedure that `on_user` or `turns` made, that is the action which it wraps.
local function own_function(run)
    for position = 1, debug.getinfo(run, 'u').nups do
        local name, value = debug.getupvalue(run, position)
        if name == 'action' then
            return own_function(value)
        end
    end
    return run
end

local function describe(kind, procedure)
    local texts, reached = {}, {}
    collect(procedure, texts)
    for _, text in pairs(texts) do
        table.insert(reached, text)
    end
    return { kind = kind, own = text_of(own_function(procedure.run)), reached = table.concat(reached, '\n') }
end

local sources = {}
local backend = setmetatable({}, { __index = function() return print end })
for _, name in ipairs((require('app.router.api').publish(backend))) do
    sources[name] = { kind = 'router' }
end
for name, procedure in pairs(require('app.procedures')) do
    sources[name] = describe(procedure.writes and 'write' or 'read', procedure)
end
for name, procedure in pairs(require('app.shard_procedures')) do
    sources[name] = describe('shards', procedure)
end
return sources
