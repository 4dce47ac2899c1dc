-- What a user has allowed each application.

local families = require('app.storage.openid.families')
local journal = require('app.storage.history.journal')
local on_user = require('app.storage.platform.on_user')
local refuse = require('app.storage.refusals').refuse
local tokens = require('app.storage.features.tokens')

local MAX_NAMES = 100

local grants = {}

---@param args {key: string, client_id?: string}
---@return table[]
function grants.list(_, args)
    local items = {}
    for position, row in ipairs(box.space.grants:select({ args.key, args.client_id })) do
        local fields = row:tomap({ names_only = true })
        fields.user_key, fields.bucket_id = nil, nil
        items[position] = fields
    end
    return items
end

---@param key string
---@return {grants: table[]}
function grants.disclose(key)
    return { grants = grants.list(nil, { key = key }) }
end

--- If there are too many, the earliest are forgotten, and would be asked for again.
---@param earlier string[]
---@param added string[]
---@return string[]
local function union(earlier, added)
    local names, is_known = {}, {}
    for _, list in ipairs({ earlier, added }) do
        for _, name in ipairs(list) do
            if not is_known[name] then
                table.insert(names, name)
            end
            is_known[name] = true
        end
    end
    return { unpack(names, math.max(1, #names + 1 - MAX_NAMES)) }
end

--- Notes that a code was issued under it, and adds what the user has allowed besides.
---@param user box.tuple
---@param args NewCode
function grants.extend(user, args)
    local code = args.code
    local earlier = box.space.grants:get({ user.key, code.client_id })
    if earlier == nil and not args.consents then
        refuse('no_grant', 'The user has not allowed this application')
    end
    if args.consents and (earlier == nil or #union(earlier.scopes, code.terms.scopes) > #earlier.scopes) then
        journal.note('grant_change', { clientId = code.client_id, clientName = args.client_name, change = 'given' })
    end
    journal.note('auth_client', { clientId = code.client_id, clientName = args.client_name })
    earlier = earlier or { scopes = {}, apis = {}, created_at = args.now }
    box.space.grants:replace({
        user.key, code.client_id, user.bucket_id, args.client_name,
        union(earlier.scopes, code.terms.scopes), union(earlier.apis, code.terms.apis), earlier.created_at, args.now,
    })
end

grants.withdraw = on_user(function(user, args)
    local grant = box.space.grants:delete({ user.key, args.client_id })
    if grant == nil then
        refuse('no_grant', 'The user has not allowed this application')
    end
    journal.note('grant_change', { clientId = args.client_id, clientName = grant.client_name, change = 'withdrawn' })
    families.end_all(user.key, args.client_id)
    for _, token in ipairs(tokens.of_user(user.key, tokens.CODE)) do
        if token.details.client_id == args.client_id then
            box.space.tokens:delete(token.token_hash)
        end
    end
end)

return grants
