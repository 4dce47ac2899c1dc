-- A user's passkeys. The service checks signatures; the store sees to it that each counts once.

local counters = require('app.storage.platform.counters')
local factors = require('app.storage.features.factors')
local journal = require('app.storage.history.journal')
local on_user = require('app.storage.platform.on_user')
local refuse = require('app.storage.refusals').refuse
local restore_gate = require('app.storage.machinery.restore_gate')
local sessions = require('app.storage.features.sessions')
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')
local users = require('app.storage.features.users')
local ways_in = require('app.storage.features.ways_in')

local MAX_PASSKEYS = 20
local MAX_SPENT_CHALLENGES = 200

local passkeys = {}

local function refuse_as_unknown()
    refuse('no_passkey', 'The user has no passkey with this id')
end

--- None is forgotten before it expires, or it could be used again.
---@param user box.tuple
---@param args {challenge: {hash: string, created_at?: integer, expires_at: integer}, now: integer}
local function spend_challenge(user, args)
    local challenge, spent = args.challenge, tokens.of_user(user.key, tokens.SPENT)
    local in_the_way = spent[#spent + 1 - MAX_SPENT_CHALLENGES]
    local is_before_restore = challenge.created_at ~= nil and challenge.created_at < restore_gate.ended_at()
    if is_before_restore or box.space.tokens:get(challenge.hash) ~= nil then
        refuse('challenge_spent', 'The challenge has been answered already')
    elseif in_the_way ~= nil then
        counters.refuse_unless_free(in_the_way.expires_at - args.now)
    end
    box.space.tokens:insert({ challenge.hash, user.bucket_id, user.key, tokens.SPENT, challenge.expires_at })
end

passkeys.add = on_user(function(user, args)
    spend_challenge(user, args)
    local row = table.copy(args.passkey)
    if box.space.passkeys:get({ user.key, row.id }) ~= nil then
        refuse('passkey_exists', 'The user has this passkey already')
    elseif box.space.passkeys:count(user.key) >= MAX_PASSKEYS then
        refuse('too_many_passkeys', 'A user may have at most %d passkeys; remove one first', MAX_PASSKEYS)
    end
    local was_guarded = ways_in.is_guarded(user.key, args.needs_factor)
    row.user_key, row.bucket_id = user.key, user.bucket_id
    box.space.passkeys:insert(assert(box.space.passkeys:frommap(row)))
    if not was_guarded and ways_in.is_guarded(user.key, args.needs_factor) then
        sessions.keep_only(user.key, args.expect.token_hash, 'passkey', args.now)
    end
    factors.tell(user, 'passkey_added', args)
end)

passkeys.rename = on_user(function(user, args)
    if box.space.passkeys:update({ user.key, args.id }, { { '=', 'name', args.name } }) == nil then
        refuse_as_unknown()
    end
    journal.note('factor_change', { change = 'passkey_renamed' })
end)

passkeys.remove = on_user(function(user, args)
    local passkey = box.space.passkeys:delete({ user.key, args.id })
    if passkey == nil then
        refuse_as_unknown()
    end
    sessions.end_opened_by(user.key, sessions.credential_of({ passkey_id = args.id }), args.expect)
    factors.tell(user, 'passkey_removed', args)
    ways_in.require_one(user.key, args)
    if passkey.verifies_user then
        factors.settle_removal(user.key, args.needs_factor)
    end
end)

passkeys.remove_password = on_user(function(user, args)
    if user.password_hash == nil then
        refuse('no_password', 'The user has no password')
    end
    factors.mail(user, 'password_removed', args)
    user_record.change(user, users.replace_password(user, box.NULL, args.expect.token_hash), args.now)
    ways_in.require_one(user.key, args)
end)

---@param bucket_id integer
---@param args {uuid: string, id: string}
---@return {user: table, passkey: table}
function passkeys.get(bucket_id, args)
    for _, user in box.space.users.index.uuid:pairs(args.uuid) do
        local passkey = user.bucket_id == bucket_id and box.space.passkeys:get({ user.key, args.id })
        if passkey then
            return { user = user_record.describe(user), passkey = passkey:tomap({ names_only = true }) }
        end
    end
    refuse_as_unknown()
end

--- A passkey that is synced between devices says 0, or what one of them has counted. Only the others must count up.
passkeys.use = on_user(function(user, args)
    local passkey = box.space.passkeys:get({ user.key, args.id })
    if passkey == nil then
        refuse_as_unknown()
    end
    spend_challenge(user, args)
    if args.may_be_synced ~= true and passkey.counter > 0 and args.counter <= passkey.counter then
        refuse('counter_behind', "The passkey's counter has not risen, so it may be a copy")
    end
    local row = passkey:tomap({ names_only = true })
    row.counter, row.used_at = args.counter, args.now
    box.space.passkeys:replace(assert(box.space.passkeys:frommap(row)))
end)

---@param key string
---@param should_delete? fun(passkey: box.tuple): boolean all of them if it is left out
---@return integer? how many, unless there are none
function passkeys.drop(key, should_delete)
    local count = 0
    for _, passkey in ipairs(box.space.passkeys:select(key)) do
        if should_delete == nil or should_delete(passkey) then
            box.space.passkeys:delete({ key, passkey.id })
            count = count + 1
        end
    end
    return count > 0 and count or nil
end

--- Whoever added these may have been a stranger to the address. But one that is the second factor stays.
---@param key string
---@param needs_factor boolean?
---@return integer? how many, unless there are none
function passkeys.drop_older_than_proof(key, needs_factor)
    local proof = box.space.holdings:get({ key, 'email' })
    local are_factors = needs_factor == true and box.space.totp:get(key) == nil
    return passkeys.drop(key, function(passkey)
        local is_older = proof == nil or passkey.created_at < proof.created_at
        local is_factor = are_factors and passkey.verifies_user
        return is_older and not is_factor
    end)
end

return passkeys
