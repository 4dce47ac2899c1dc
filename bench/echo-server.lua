box.cfg({ feedback_enabled = false, log = 'tarantool.log', readahead = 2 ^ 20 })
box.schema.user.create('bench', { password = 'bench' })
box.schema.user.grant('bench', 'super')

rawset(_G, 'echo', function(...)
    return ...
end)

box.cfg({ listen = '127.0.0.1:0' })
io.stdout:write(box.info.listen, '\n')
io.stdout:flush()
