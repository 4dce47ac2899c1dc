-- An identity that a provider has just confirmed, kept until the application collects it.

local refuse = require('app.storage.refusals').refuse

local proofs = {}

---@param bucket_id integer
---@param args {key: string, expires_at: integer, identity: table}
function proofs.save(bucket_id, args)
    box.space.proofs:insert({ args.key, bucket_id, args.expires_at, args.identity })
end

---@param args {key: string, now: integer}
---@return table?
function proofs.get(_, args)
    local proof = box.space.proofs:get(args.key)
    local is_live = proof ~= nil and proof.expires_at > args.now
    return is_live and proof.identity or nil
end

---@param args {key: string}
function proofs.use_up(_, args)
    if box.space.proofs:delete(args.key) == nil then
        refuse('not_found', 'No proof has this code')
    end
end

return proofs
