-- Short-lived random values that all copies of the service agree on.

local nonces = {}

---@param bucket_id integer
---@param args {key: string, value: string, expires_at: integer}
---@return string the first value that was offered under this key
function nonces.share(bucket_id, args)
    local row = box.space.nonces:get(args.key)
        or box.space.nonces:insert({ args.key, bucket_id, args.expires_at, args.value })
    return row.value
end

---@param args {key: string, now: integer}
---@return boolean
function nonces.has(_, args)
    local row = box.space.nonces:get(args.key)
    return row ~= nil and row.expires_at > args.now
end

---@param args {key: string}
function nonces.drop(_, args)
    box.space.nonces:delete(args.key)
end

return nonces
