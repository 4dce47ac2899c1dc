-- A claim lives in the bucket of an address, an identity or a login, and points to the one user who may hold it.
-- Whether they do is for their own bucket to say: see holdings.lua.

local refuse = require('app.storage.refusals').refuse

local claims = {}

---@param args {key: string}
---@return {user_key: string, stamp: string}?
function claims.get(_, args)
    local claim = box.space.claims:get(args.key)
    return claim and { user_key = claim.user_key, stamp = claim.stamp }
end

---@param bucket_id integer
---@param args {key: string, user_key: string, stamp: string, dead_stamp?: string}
---@return {user_key: string, stamp: string} the claim as it is now, whether it is the caller's or not
function claims.take(bucket_id, args)
    -- A login's claim is the login itself, so it meets a user who registered under it in this very bucket.
    if box.space.users:get(args.key) ~= nil then
        refuse('login_taken', 'This login is taken')
    end
    local claim = box.space.claims:get(args.key)
    if claim == nil or claim.stamp == args.dead_stamp then
        box.space.claims:replace({ args.key, bucket_id, args.user_key, args.stamp })
    end
    return claims.get(bucket_id, args)
end

---@param args {key: string, stamp: string}
function claims.release(_, args)
    local claim = box.space.claims:get(args.key)
    if claim ~= nil and claim.stamp == args.stamp then
        box.space.claims:delete(args.key)
    end
end

return claims
