local function for_users(writes, run)
    return { access = 'user', writes = writes, run = run }
end

local function list_pets(args, call)
    local ids = {}
    for _, pet in box.space.pets.index.user:pairs(args.user or call.user.uuid) do
        table.insert(ids, pet.id)
    end
    return ids
end

local function add_pet(args, call)
    box.space.pets:insert({ args.id, call.bucket_id, args.user or call.user.uuid, args.species or 'cat', args.odd })
    if args.refuse then
        pcall(call.refuse, args.refuse, 'Not today')
    end
    return { id = args.id }
end

local function add_points(args, call)
    local uuid = call.user.uuid
    local points = (box.space.roles:get(uuid) or { points = 0 }).points + args.points
    box.space.roles:replace({ uuid, call.bucket_id, points })
    return points
end

return {
    spaces = {
        pets = { owner = 'user', scrub = { keep = { 'species' }, omit = { 'odd' } } },
        roles = { owner = 'user' },
        slots = { owner = 'nobody', key = 'clinic' },
        scratch = { owner = 'shard' },
    },
    procedures = {
        add_pet = for_users(true, add_pet),
        list_pets = for_users(false, list_pets),
        add_points = for_users(true, add_points),
        make_mistake = for_users(true, require('lib.mistakes')),
        repeat_text = for_users(true, function(args) return ('x'):rep(args.count) end),
        echo = for_users(false, function(args, call) return { args = args, user = call.user } end),
        remove_pet = for_users(true, function(args) return box.space.pets:delete(args.id) ~= nil end),
        write_in_read = for_users(false, function(args) box.space.scratch:replace({ args.name }) end),
        has_scratch = for_users(false, function(args) return box.space.scratch:get(args.name) ~= nil end),
        add_pets = for_users(true, function(args, call)
            for number = args.from, args.to do
                local id = call.user.uuid .. number
                box.space.pets:insert({ id, call.bucket_id, call.user.uuid, 'cat', ('x'):rep(args.bytes or 0) })
            end
        end),
        add_odd_pet = for_users(true, function(args, call)
            local odd = { big = 2ULL ^ 60 + 1, price = require('decimal').new('0.10'), sum = 0.1 + 0.2, cost = 19.99 }
            odd.raw = '\255'
            box.space.pets:insert({ args.id, call.bucket_id, call.user.uuid, 'axolotl', odd })
        end),
        count_pets = { run = function(_, call) return box.space.pets.index.user:count(call.user.uuid) end },
        add_slots = {
            writes = true,
            run = function(args, call)
                for number = 1, args.count do
                    box.space.slots:replace({ args.clinic, number, call.bucket_id, args.town })
                end
            end,
        },
    },
}
