-- A user leaves and returns with all their rows.

local backup_rows = require('app.storage.features.backup_rows')
local bans = require('app.storage.features.bans')
local declarations = require('app.storage.declarations')
local holdings = require('app.storage.platform.holdings')
local logins = require('app.storage.features.logins')
local mail = require('app.storage.features.mail')
local next_version = require('app.storage.platform.next_version')
local owned_rows = require('app.storage.owned_rows')
local portable = require('app.storage.platform.portable')
local refuse = require('app.storage.refusals').refuse

local USERS_PER_PAGE = 100
-- A page ends with the user who takes it past either of these.
local ROWS_PER_PAGE = 1000
local BYTES_PER_PAGE = 2 ^ 20
local RESTORE_MARK = 'restore'

local backup = {}

---@param bucket_id integer
---@param after string?
---@return box.tuple[] one more than a page, if there is another
local function next_users(bucket_id, after)
    local index = box.space.users.index.bucket_id
    if after == nil then
        return index:select(bucket_id, { limit = USERS_PER_PAGE + 1 })
    end
    local users = index:select({ bucket_id, after }, { iterator = 'GT', limit = USERS_PER_PAGE + 1 })
    while #users > 0 and users[#users].bucket_id ~= bucket_id do
        users[#users] = nil
    end
    return users
end

---@param user box.tuple
---@param spaces table<string, Space>
---@param size {rows: integer, bytes: integer} it adds to these
---@return table? a list for each space that has rows of the user's, with the extension's under `extension`
local function lists_of(user, spaces, size)
    local lists
    for name, declared in pairs(spaces) do
        local list = {}
        for position, row in ipairs(owned_rows.find(name, declared, user)) do
            list[position] = portable.fields_of(row)
            list[position].user_key = nil
            size.rows, size.bytes = size.rows + 1, size.bytes + row:bsize()
        end
        if #list > 0 then
            lists = lists or {}
            if declarations.is_of_extension(name) then
                lists.extension = lists.extension or {}
                lists.extension[name] = list
            else
                lists[name] = list
            end
        end
    end
    return lists
end

---@class BucketPage
---@field users table[] each is their tuple, which is sent with no work at all, and any lists
---@field fields? string[] the names of the tuple's
---@field next? string the `after` of the next page of users
---@field rows? BackupRow[]
---@field next_rows? RowCursor the `rows_after` of a page that has only further rows

--- One page of a bucket. Nothing else runs meanwhile, so each user's rows agree with each other.
---@param bucket_id integer
---@param args {after?: string, with_rows?: boolean, rows_after?: RowCursor} `with_rows` adds the extension's rows, and
--- on the first page those that are no user's
---@return BucketPage
function backup.dump_bucket(bucket_id, args)
    local page = { users = {} }
    if args.with_rows and args.after == nil then
        page.rows, page.next_rows = backup_rows.of_bucket(bucket_id, args.rows_after)
    end
    local users = args.rows_after == nil and next_users(bucket_id, args.after) or {}
    if #users == 0 then
        return page
    end
    local spaces, size = owned_rows.spaces_to_back_up('user', bucket_id), { rows = 0, bytes = 0 }
    for name in pairs(args.with_rows and {} or spaces) do
        spaces[name] = not declarations.is_of_extension(name) and spaces[name] or nil
    end
    for position, user in ipairs(users) do
        if position > USERS_PER_PAGE or size.rows > ROWS_PER_PAGE or size.bytes > BYTES_PER_PAGE then
            page.next = users[position - 1].key
            break
        end
        page.users[position] = { user, lists_of(user, spaces, size) }
    end
    page.fields = {}
    for position, field in ipairs(box.space.users:format()) do
        page.fields[position] = field.name
    end
    return page
end

---@class Notice a mail that takes the place of something that the restore has left out
---@field template string
---@field time integer that it speaks of
---@field to? string a former address, in place of the user's
---@field particulars? table

---@param user table the fields of their row
---@param notice Notice
local function queue_notice(user, notice)
    local recipient = table.copy(user)
    if notice.to ~= nil then
        recipient.email, recipient.email_verified = notice.to, true
    end
    mail.queue(recipient, notice.template, { now = notice.time, lane = 'bulk' }, notice.particulars)
end

---@param bucket_id integer
---@param user table the caller's own copy, with optional `notices` and `is_altered`
local function insert(bucket_id, user)
    local notices = user.notices or {}
    if user.is_altered == true then
        user.version = next_version(user.version)
    end
    user.notices, user.is_altered = nil, nil
    owned_rows.insert_user(bucket_id, user)
    for _, notice in ipairs(notices) do
        queue_notice(user, notice)
    end
end

--- Adds a user from `dump_bucket`, whose claims are taken. One who is there already stays as they are.
---@param bucket_id integer
---@param args table with optional `notices`, and `is_altered` if the user is not as the backup has them
---@return boolean false if the user was there
function backup.restore_user(bucket_id, args)
    if logins.is_taken(args.key) then
        local existing = box.space.users:get(args.key)
        if existing ~= nil and existing.uuid == args.uuid then
            return false
        end
        refuse('login_taken', 'This login is taken')
    end
    -- Nobody contests a claim during a restore, so a holding needs no intent. Those, and their receipts, would take
    -- more memory than the users do.
    insert(bucket_id, table.copy(args))
    return true
end

--- The same for a store that is in use, so each holding has an intent.
---@param bucket_id integer
---@param args table
function backup.bring_back_user(bucket_id, args)
    if logins.is_taken(args.key) then
        refuse('login_taken', 'This login is taken')
    end
    local user = table.copy(args)
    user.holdings, user.is_altered = nil, true
    insert(bucket_id, user)
    for _, holding in ipairs(args.holdings) do
        holdings.confirm(holding)
    end
end

--- For a user whom an interrupted restore wrote before it knew of the change.
---@param bucket_id integer
---@param args {key: string, uuid: string, change: 'delete'|'disable'|'enable', now: integer}
function backup.repeat_change(bucket_id, args)
    local user = box.space.users:get(args.key)
    if user == nil or user.uuid ~= args.uuid then
        return
    elseif args.change == 'delete' then
        owned_rows.delete(user)
    else
        bans[args.change](bucket_id, { key = args.key, now = args.now })
    end
end

--- What tells the restore that has begun and not ended from any other.
---@return {checksum?: string}
function backup.get_restore_mark()
    local mark = box.space.marks:get(RESTORE_MARK)
    return setmetatable({ checksum = mark and mark.value }, { __serialize = 'map' })
end

---@param bucket_id integer
---@param args {checksum?: string} without one, the mark is removed. A repeat may change what follows a semicolon
function backup.set_restore_mark(bucket_id, args)
    local mark = box.space.marks:get(RESTORE_MARK)
    if args.checksum == nil then
        box.space.marks:delete(RESTORE_MARK)
    elseif mark ~= nil and mark.value:split(';')[1] ~= args.checksum:split(';')[1] then
        refuse('other_restore', 'Another restore has begun in this store')
    else
        box.space.marks:replace({ RESTORE_MARK, bucket_id, args.checksum })
    end
end

return backup
