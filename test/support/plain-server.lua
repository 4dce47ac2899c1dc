box.cfg({ feedback_enabled = false, log_level = 1 })
box.schema.user.create('app', { password = 'secret', if_not_exists = true })
box.schema.user.grant('app', 'super', nil, nil, { if_not_exists = true })

rawset(_G, 'echo', function(...)
    return ...
end)
rawset(_G, 'echo_after', function(seconds, ...)
    require('fiber').sleep(seconds)
    return ...
end)
rawset(_G, 'whoami', function()
    return box.info.listen
end)

box.cfg({ listen = arg[1] })
io.stdout:write(box.info.listen, '\n')
io.stdout:flush()
