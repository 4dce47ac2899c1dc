-- Owners are Burrow's users. Their pets and visits lie in their bucket, so one transaction changes them together.

local uuid = require('uuid')

local MAX_TEXT_BYTES = 100

---@param args table
---@param name string
---@param call Call
---@return string
local function text_of(args, name, call)
    local text = args[name]
    if type(text) ~= 'string' or #text == 0 or #text > MAX_TEXT_BYTES then
        call.refuse('bad_argument', ('%s must be a string of 1 to %d bytes'):format(name, MAX_TEXT_BYTES))
    end
    return text
end

---@param id string
---@param call Call
---@return box.tuple
local function own_pet(id, call)
    return box.space.pets:get({ call.user.uuid, id }) or call.refuse('no_such_pet', 'You have no pet with this id')
end

---@param pet box.tuple
---@return box.tuple[] the earliest first
local function visits_of(pet)
    return box.space.visits.index.user:pairs({ pet.user, pet.id }):totable()
end

---@param pet box.tuple
---@return table
local function describe(pet)
    local visits = {}
    for position, visit in ipairs(visits_of(pet)) do
        visits[position] = { vet = visit.vet, day = visit.day }
    end
    return { id = pet.id, name = pet.name, species = pet.species, visits = visits }
end

---@param args {name: any, species: any}
---@param call Call
---@return table
local function add_pet(args, call)
    local name, species = text_of(args, 'name', call), text_of(args, 'species', call)
    return describe(box.space.pets:insert({ call.user.uuid, uuid.str(), call.bucket_id, name, species }))
end

---@param call Call
---@return table[]
local function list_pets(_, call)
    return box.space.pets.index.user:pairs(call.user.uuid):map(describe):totable()
end

---@param args {pet: any}
---@param call Call
local function remove_pet(args, call)
    local pet = own_pet(text_of(args, 'pet', call), call)
    for _, visit in ipairs(visits_of(pet)) do
        box.space.visits:delete({ visit.user, visit.id })
    end
    box.space.pets:delete({ pet.user, pet.id })
end

--- The vet lies in another bucket, perhaps on another shard. So the back end looks the vet up, and then calls this.
---@param args {pet: any, vet: string, day: string}
---@param call Call
---@return table
local function book_visit(args, call)
    local pet = own_pet(text_of(args, 'pet', call), call)
    if box.space.visits.index.user:count({ pet.user, pet.id, args.day }) > 0 then
        call.refuse('already_booked', ('%s has a visit on that day'):format(pet.name))
    end
    box.space.visits:insert({ pet.user, uuid.str(), call.bucket_id, pet.id, args.vet, args.day })
    return describe(pet)
end

return {
    spaces = {
        pets = { owner = 'user', scrub = { keep = { 'species' } } },
        visits = { owner = 'user', scrub = { keep = { 'day' } } },
        vets = { owner = 'nobody', key = 'id' },
    },
    procedures = {
        add_pet = { run = add_pet, writes = true, access = 'user' },
        list_pets = { run = list_pets, access = 'user' },
        remove_pet = { run = remove_pet, writes = true, access = 'user' },
        book_visit = { run = book_visit, writes = true },
    },
}
