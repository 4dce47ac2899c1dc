-- The tokens that clients get for themselves. They lie beside the clients, and end with the secret that got them.

local clients = require('app.storage.openid.clients')

local MAX_PER_CLIENT = 20000

local client_tokens = {}

---@param args {client_id?: string, token_hash: string}
---@return string?
function client_tokens.find_owner(args)
    local row = args.client_id == nil and box.space.client_tokens:get(args.token_hash) or args
    return row.client_id
end

--- The oldest gives way, so that a client which asks for one with each request cannot fill the store.
---@param bucket_id integer
---@param args {client_id: string, secret_hash: string, access: Access}
function client_tokens.issue(bucket_id, args)
    local space, access, id = box.space.client_tokens, args.access, args.client_id
    local token_hash = access.hash
    if space:get(token_hash) == nil then
        local newest = space.index.client:select(id, { iterator = 'REQ', limit = 1 })[1]
        local number = newest and newest.number + 1 or MAX_PER_CLIENT
        space.index.client:delete({ id, number - MAX_PER_CLIENT })
        access.hash = nil
        space:insert({ token_hash, bucket_id, id, number, access.expires_at, args.secret_hash, access })
    end
end

---@param args {token_hash: string, now: integer}
---@return {client: table, access: Access}?
function client_tokens.get(_, args)
    local row = box.space.client_tokens:get(args.token_hash)
    local client = row and clients.find(row.client_id)
    if client == nil or client.secret_hash ~= row.secret_hash or row.expires_at <= args.now then
        return nil
    end
    return { client = client, access = row.access }
end

---@param args {token_hash: string}
function client_tokens.revoke(_, args)
    box.space.client_tokens:delete(args.token_hash)
end

return client_tokens
