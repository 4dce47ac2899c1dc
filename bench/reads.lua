-- A wrk script: takes its turn through the lines "PATH TOKEN" of the file that it is given.
-- luacheck: globals wrk init request

local requests, turn = {}, 0

---@param args string[]
function init(args)
    for line in io.lines(args[1]) do
        local path, token = line:match('(%S+) (%S+)')
        table.insert(requests, wrk.format('GET', path, { Authorization = 'Bearer ' .. token }))
    end
end

---@return string
function request()
    turn = turn % #requests + 1
    return requests[turn]
end
