local address = require('app.storage.features.address')
local bans = require('app.storage.features.bans')
local counters = require('app.storage.platform.counters')
local families = require('app.storage.openid.families')
local identities = require('app.storage.features.identities')
local invitations = require('app.storage.features.invitations')
local journal = require('app.storage.history.journal')
local json_merge = require('app.storage.platform.json_merge')
local labels = require('app.storage.platform.labels')
local logins = require('app.storage.features.logins')
local mail = require('app.storage.features.mail')
local on_user = require('app.storage.platform.on_user')
local refuse = require('app.storage.refusals').refuse
local sessions = require('app.storage.features.sessions')
local staff = require('app.storage.platform.staff')
local terms = require('app.storage.search.terms')
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')

local MAX_OBJECT_BYTES = 16 * 1024
-- An operator may take a right away with a longer word, as from `true` to `false`.
local GROWTH_WHEN_FULL = { profile = 0, metadata = 32 }

local users = {}

---@param user box.tuple
---@param args {email_stamp: string, now: integer}
---@return box.tuple
local function prove_by_operator(user, args)
    local proof = { stamp = args.email_stamp, created_at = args.now, label = address.BY_OPERATOR }
    return address.prove(user, proof, args.now)
end

---@class NewUser: MailArgs
---@field key string
---@field uuid string
---@field login string
---@field password_hash? string
---@field email? string
---@field profile? string
---@field network? string where the registration came from
---@field sends_no_mail? boolean
---@field roles? string[]
---@field metadata? string
---@field language? string
---@field must_verify? boolean no session until the address is verified
---@field email_stamp? string of the address's claim, if an operator vouches for it
---@field invites? boolean
---@field disabled? true
---@field expires_at? integer
---@field identity? {provider: string, label?: string, stamp: string}

---@param bucket_id integer
---@param args NewUser
function users.create(bucket_id, args)
    if logins.is_taken(args.key) then
        refuse('login_taken', 'This login is taken')
    end
    local user = box.space.users:insert(assert(box.space.users:frommap({
        key = args.key,
        bucket_id = bucket_id,
        uuid = args.uuid,
        login = args.login,
        password_hash = args.password_hash,
        password_version = 1,
        email = args.email,
        email_verified = false,
        profile = args.profile or '{}',
        created_at = args.now,
        updated_at = args.now,
        version = 1,
        networks = args.network and { args.network },
        roles = args.roles,
        metadata = args.metadata,
        language = args.language,
        must_verify = args.must_verify,
        disabled = args.disabled,
    })))
    labels.follow(user)
    terms.add(user)
    user = bans.set_expiry(user, args.expires_at, args.now)
    if args.email_stamp ~= nil then
        user = prove_by_operator(user, args)
    end
    local is_by_operator = args.network == nil and args.identity == nil
    if is_by_operator and user.email ~= nil and (args.invites == true or not user.email_verified) then
        user = invitations.note_welcome(user, args.now)
    end
    if args.invites == true then
        mail.queue(user, 'invitation', args)
        journal.note('user_invite')
    elseif args.sends_no_mail ~= true and not user.email_verified then
        mail.queue(user, 'verify_email', args)
    end
    if args.identity ~= nil then
        args.identity.key, args.identity.now, args.identity.sends_no_mail = args.key, args.now, true
        identities.link(bucket_id, args.identity)
    end
end

---@param args {key: string, with_password_hash?: boolean}
---@return table?
function users.get(_, args)
    local user = box.space.users:get(args.key)
    local describe = args.with_password_hash == true and user_record.describe_with_password or user_record.describe
    return user and describe(user)
end

--- The user whose first login this is, or else where to look for one who has taken it later.
---@param args {key: string}
---@return {user?: table, home?: string}?
function users.locate(_, args)
    local user = box.space.users:get(args.key)
    if user ~= nil then
        return { user = user_record.describe(user) }
    end
    local claim = box.space.claims:get(args.key)
    return claim and { home = claim.user_key }
end

---@class UserChange: MailArgs
---@field key string
---@field expect? Expectation
---@field password_hash? string also ends every session but `keep_token_hash`
---@field keep_token_hash? string
---@field email? string|false false removes it
---@field email_claim? string if the user holds it, `email` only respells their verified address
---@field email_verified? boolean true needs `email_stamp`, or an `email_claim` that the user holds
---@field email_stamp? string
---@field is_email_taken? boolean by another user, so that an invitation must not go there
---@field login? NewLogin
---@field roles? string[]
---@field profile? string replaces it
---@field profile_patch? string a JSON Merge Patch in compact form; `null` empties the profile
---@field metadata? string
---@field metadata_patch? string
---@field language? string
---@field expires_at? integer|false false removes it
---@field is_by_operator? boolean

---@param name 'profile'|'metadata'
---@param user box.tuple
---@param args UserChange
---@return string current
---@return string changed
local function texts_of(name, user, args)
    local current, patch = user[name] or '{}', args[name .. '_patch']
    if patch == nil then
        return current, args[name] or current
    end
    return current, patch == 'null' and '{}' or json_merge(current, patch)
end

--- Roles, a password and an address take a bounded room, and changing them may be what shuts somebody out.
---@param args UserChange
---@return boolean
function users.fits_full_store(args)
    local user = box.space.users:get(args.key)
    for name, growth in pairs(user and GROWTH_WHEN_FULL or {}) do
        local current, changed = texts_of(name, user, args)
        if #changed > #current + growth then
            return false
        end
    end
    return args.login == nil or args.login.stamp == nil
end

---@param name 'profile'|'metadata'
---@return fun(user: box.tuple, args: UserChange): table
function users.change_object(name)
    return function(user, args)
        local current, text = texts_of(name, user, args)
        if #text > MAX_OBJECT_BYTES then
            refuse(name .. '_too_large', 'would grow to %d bytes; the limit is %d', #text, MAX_OBJECT_BYTES)
        end
        return { [name] = text ~= current and text or nil }
    end
end

---@param user box.tuple
---@param args UserChange
---@return table
local function change_roles(user, args)
    if args.roles == nil or table.concat(args.roles, ',') == table.concat(user.roles or {}, ',') then
        return {}
    end
    if not staff.includes(args) then
        sessions.end_in_console(user.key)
    elseif not staff.includes(user) then
        -- Lesser staff may have made one, and would now get into the console with it.
        tokens.revoke_unmailed(user.key, tokens.RESET)
    end
    for _, role in ipairs(user.roles or {}) do
        if not user_record.has_role(args, role) then
            families.note_lost_role(user.key, role)
        end
    end
    return { roles = #args.roles > 0 and args.roles or box.NULL }
end

---@param user box.tuple
---@param args UserChange
---@return table
local function change_login(user, args)
    return args.login ~= nil and logins.change(user, args.login, args.now) or {}
end

--- Ends what the former password has opened.
---@param user box.tuple
---@param password_hash string|cdata `box.NULL` for none
---@param kept_token_hash string?
---@return table changes to the user's row
function users.replace_password(user, password_hash, kept_token_hash)
    sessions.end_all(user.key, kept_token_hash)
    tokens.revoke(user.key, tokens.RESET)
    return { password_hash = password_hash, password_version = user.password_version + 1 }
end

---@param user box.tuple
---@param args UserChange
---@return table
local function change_password(user, args)
    if args.password_hash == nil then
        return {}
    end
    mail.queue(user, 'password_changed', args)
    return users.replace_password(user, args.password_hash, args.keep_token_hash)
end

local CHANGES = {
    users.change_object('profile'), users.change_object('metadata'),
    change_roles, change_login, change_password, address.change,
}

---@param args UserChange
---@return table
users.update = on_user(function(user, args)
    user = user_record.remember_language(user, args.language)
    local is_invited = args.is_by_operator == true and args.email ~= nil and invitations.is_open(user, args.now)
    if is_invited and args.is_email_taken == true then
        refuse('email_taken', 'Another user has verified this address')
    end
    local changes, has_new_address = {}, false
    for _, change in ipairs(CHANGES) do
        local fields, is_new_address = change(user, args)
        for name, value in pairs(fields) do
            changes[name] = value
        end
        has_new_address = has_new_address or is_new_address
    end

    user = user_record.change(user, changes, args.now)
    if args.expires_at ~= nil then
        user = bans.set_expiry(user, args.expires_at or nil, args.now)
    end
    if changes.login ~= nil and user.email_verified then
        mail.queue(user, 'login_changed', args)
    end
    if args.email_stamp ~= nil then
        user = prove_by_operator(user, args)
    elseif has_new_address and not is_invited then
        counters.refuse_unless_free(mail.queue(user, 'verify_email', args))
    end
    if has_new_address and is_invited then
        invitations.redirect(user, args)
    end
    return user_record.describe(user)
end)

---@param args {key: string, expect?: Expectation, language: string}
users.set_language = on_user(function(user, args)
    user_record.remember_language(user, args.language)
end)

return users
