local function add(call, id)
    box.space.pets:insert({ id, call.bucket_id, call.user.uuid, 'cat' })
end

local mistakes = {
    index_nil = function(args) return args.missing.secret_field end,
    duplicate = function(args, call) add(call, args.id) end,
    tail_call = function() return box.space.pets:insert({}) end,
    nil_and_error = function() return nil, 'the old way' end,
    throw_table = function() error({ why = 'a table' }) end,
    commit = function() box.commit() end,
    sleep = function() require('fiber').sleep(0.01) end,
    wrong_bucket = function(args, call) box.space.pets:insert({ args.id .. 2, 30001, call.user.uuid, 'cat' }) end,
    wrong_user = function(args, call) box.space.pets:insert({ args.id .. 2, call.bucket_id, 'other', 'cat' }) end,
    extra_field = function(args, call) box.space.roles:replace({ call.user.uuid, call.bucket_id, 1, args.id }) end,
    bad_code = function(_, call) call:refuse('no') end,
    truncate = function() box.space.roles:truncate() end,
    drop = function() box.space.scratch:drop() end,
    huge_result = function() return ('x'):rep(10 ^ 6) end,
    function_result = function() return print end,
    endless = function()
        while true do
            pcall(function()
                local turns = 0
                while true do turns = turns + 1 end
            end)
        end
    end,
    far_row = function(_, call)
        box.space.slots:insert({ 1, 10 ^ 9, call.bucket_id, '' })
        box.space.slots:insert({ 2, 10 ^ 9, call.bucket_id, '' })
    end,
}

return function(args, call)
    add(call, args.id)
    return mistakes[args.kind](args, call)
end
