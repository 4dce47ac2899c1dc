-- Finds what is encrypted under which key, so that the service can encrypt it anew.

local secrets = {}

---@return {keys: {key_id: string, count: integer}[], buckets?: integer}
function secrets.count()
    local index, counts = box.space.totp.index.key_id, {}
    local row = index:min()
    -- Counting reads every row, which only a rotation of the key calls for.
    if row ~= nil and row.key_id == index:max().key_id then
        counts, row = { { key_id = row.key_id, count = index:len() } }, nil
    end
    while row ~= nil do
        table.insert(counts, { key_id = row.key_id, count = index:count(row.key_id) })
        row = index:select(row.key_id, { iterator = 'GT', limit = 1 })[1]
    end
    return { keys = counts, buckets = box.space._bucket and box.space._bucket:len() }
end

---@param args {key_id: string, limit: integer}
---@return SearchResult with the key, the UUID and the secret of each user
function secrets.list(args)
    local items = {}
    for _, row in ipairs(box.space.totp.index.key_id:select(args.key_id, { limit = args.limit })) do
        -- A bucket on its way here may have brought only some of its rows so far.
        local user = box.space.users:get(row.user_key)
        items[#items + 1] = user and { key = user.key, uuid = user.uuid, secret = row.secret }
    end
    return { users = items, buckets = box.space._bucket and box.space._bucket:len() }
end

--- Does nothing if the user has another secret by now.
---@param args {key: string, former_secret: string, sealed: SealedSecret}
function secrets.reseal(_, args)
    local row = box.space.totp:get(args.key)
    if row ~= nil and row.secret == args.former_secret then
        local sealed = args.sealed
        box.space.totp:update(args.key, { { '=', 'key_id', sealed.key_id }, { '=', 'secret', sealed.secret } })
    end
end

return secrets
