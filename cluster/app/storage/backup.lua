-- A user leaves and returns with all their rows, and without bucket ids, so the store may have any shape.

local refusal = require('app.refusal')

local USERS_PER_PAGE = 100
local RESTORE_MARK = 'restore'

local backup = {}

---@param row box.tuple
---@return table
local function portable(row)
    local fields = row:tomap({ names_only = true })
    fields.bucket_id, fields.user_key = nil, nil
    return fields
end

--- One page of a bucket. Nothing else runs meanwhile, so each user's rows agree with each other.
---@param bucket_id integer
---@param args {after?: string}
---@return {users: table[], next?: string}
function backup.dump_bucket(bucket_id, args)
    local page = { users = {} }
    for _, user in box.space.users.index.bucket_id:pairs({ bucket_id, args.after or '' }, { iterator = 'GT' }) do
        if user.bucket_id ~= bucket_id then
            break
        elseif #page.users == USERS_PER_PAGE then
            page.next = page.users[USERS_PER_PAGE].key
            break
        end
        local entry = portable(user)
        entry.sessions = box.space.sessions.index.user:pairs(user.key):map(portable):totable()
        table.insert(page.users, entry)
    end
    return page
end

--- Adds a user from `dump_bucket`. One who is there already stays as they are.
---@param bucket_id integer
---@param args table
---@return boolean?
---@return Refusal?
function backup.restore_user(bucket_id, args)
    local existing = box.space.users:get(args.key)
    if existing ~= nil and existing.uuid ~= args.uuid then
        return refusal('login_taken', 'This login is taken')
    elseif existing ~= nil then
        -- Its first write may not be in the log yet; this one is acknowledged only after it.
        box.space.users:replace(existing)
        return true
    end

    local user = table.copy(args)
    user.bucket_id, user.sessions = bucket_id, nil
    box.space.users:insert(assert(box.space.users:frommap(user)))
    for _, session in ipairs(args.sessions) do
        session.bucket_id, session.user_key = bucket_id, args.key
        box.space.sessions:insert(assert(box.space.sessions:frommap(session)))
    end
    return true
end

--- The checksum of the backup whose restore has begun and not ended.
---@return {checksum?: string}
function backup.get_restore_mark()
    local mark = box.space.marks:get(RESTORE_MARK)
    return setmetatable({ checksum = mark and mark.value }, { __serialize = 'map' })
end

---@param bucket_id integer
---@param args {checksum?: string} without one, the mark is removed
---@return boolean
function backup.set_restore_mark(bucket_id, args)
    if args.checksum == nil then
        box.space.marks:delete(RESTORE_MARK)
    else
        box.space.marks:replace({ RESTORE_MARK, bucket_id, args.checksum })
    end
    return true
end

return backup
