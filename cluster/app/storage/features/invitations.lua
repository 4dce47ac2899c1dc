-- An invitation is a queued mail at first, and then a link.

local fun = require('fun')
local mail = require('app.storage.features.mail')
local sessions = require('app.storage.features.sessions')
local staff = require('app.storage.platform.staff')
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')

local invitations = {}

---@param user box.tuple
---@param now integer
---@return boolean
function invitations.is_open(user, now)
    local function is_queued(task)
        return task.details.template == 'invitation'
    end
    local function is_live(token)
        return token.expires_at > now and token.details ~= nil and token.details.is_invitation == true
    end
    return user.password_hash == nil and not user.disabled
        and (fun.any(is_queued, mail.of_user(user.key)) or fun.any(is_live, tokens.of_user(user.key, tokens.RESET)))
end

--- An operator has had a link mailed to this user, and so trusts the address as far as that.
---@param user box.tuple
---@param now integer
---@return box.tuple
function invitations.note_welcome(user, now)
    return user_record.rewrite(user, { set_at = user_record.times_with(user, { welcome = now }) })
end

--- Whether the user has had such a link, and has never been in.
---@param user box.tuple
---@param now integer
---@return boolean
function invitations.is_awaited(user, now)
    -- A mistyped address must not lead into the console for ever, so there the invitation's expiry is final.
    local is_welcome = (user.set_at or {}).welcome ~= nil and not staff.includes(user)
    return user.networks == nil and (is_welcome or invitations.is_open(user, now))
end

--- The user is waiting for this one, unlike those of an operator's list.
---@param user box.tuple
---@param args MailArgs
---@return integer wait 0 unless the rate forbids it
function invitations.renew(user, args)
    args.lane = 'urgent'
    return mail.queue(user, 'invitation', args)
end

--- Whoever has the former address may have signed in by a mailed code.
---@param user box.tuple with the corrected address
---@param args MailArgs
function invitations.redirect(user, args)
    sessions.end_all(user.key)
    mail.queue(user, 'invitation', args)
end

return invitations
