-- Deleting a user. That cannot be undone, so a stolen session must not use it to get round an undo link.

local mail = require('app.storage.features.mail')
local on_user = require('app.storage.platform.on_user')
local owned_rows = require('app.storage.owned_rows')
local refusals = require('app.storage.refusals')
local undo = require('app.storage.features.undo')

local CAN_BE_UNDONE = 'A change of address can still be undone'

local deletion = {}

--- A session can set a password, so only one that an undo would leave proves the owner.
---@param user box.tuple
---@param open {change: Undo, expires_at: integer}[]
---@param args {expect: Expectation, now: integer}
local function check_undo_links(user, open, args)
    local wait_ms = 0
    for _, link in ipairs(open) do
        if user.password_hash == nil or undo.doubts_password(user, link.change) then
            wait_ms = math.max(wait_ms, link.expires_at - args.now)
        end
    end
    if wait_ms > 0 then
        refusals.raise({ code = 'deletion_waits', message = CAN_BE_UNDONE, wait_ms = wait_ms })
    elseif #open > 0 and args.expect.password_version == nil then
        refusals.refuse('password_needed', CAN_BE_UNDONE)
    end
end

--- An address that nobody has proven is told only beside a former one, as it may be a stranger's.
---@param user box.tuple
---@param open {change: Undo}[]
---@return table<string, boolean> whether each is proven
local function recent_addresses(user, open)
    local addresses = {}
    if user.email ~= nil and (user.email_verified or #open > 0) then
        addresses[user.email] = user.email_verified
    end
    for _, link in ipairs(open) do
        addresses[link.change.email] = true
    end
    return addresses
end

---@param args {key: string, expect?: Expectation, now: integer, is_by_user?: boolean}
deletion.delete_user = on_user(function(user, args)
    if args.is_by_user == true then
        local open = undo.list_open(user.key, args.now)
        check_undo_links(user, open, args)
        for email, is_proven in pairs(recent_addresses(user, open)) do
            mail.queue_last(user, { template = 'account_deleted', to = email, is_proven = is_proven }, args.now)
        end
    end
    owned_rows.delete(user)
end)

return deletion
