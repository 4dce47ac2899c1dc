-- Short-lived rows that a secret leads to, each with one purpose: links in mail, and the steps of a sign-in.

local account_dates = require('app.storage.platform.account_dates')
local fun = require('fun')
local refuse = require('app.storage.refusals').refuse

local MAX_PER_PURPOSE = 20

local tokens = {
    VERIFY = 'verify_email',
    RESET = 'reset_password',
    REVERT = 'revert_email',
    CHALLENGE = 'challenge',
    MAILED_CODE = 'mailed_code',
    ENROLMENT = 'enrolment',
    BROWSER = 'trusted_browser',
    SPENT = 'spent_challenge',
    CODE = 'authorization_code',
    ANSWERED = 'answered_device',
}

-- These let nobody in. Without them, what they mark as used would come back to life.
local IS_MARK = { [tokens.SPENT] = true, [tokens.ANSWERED] = true }

---@class LinkDetails what a link that was mailed remembers
---@field is_mailed true
---@field is_invitation? boolean
---@field return_to? string
---@field undo? Undo

---@param key string
---@param purpose string? all of them if it is left out
---@return box.tuple[] the first to expire first
function tokens.of_user(key, purpose)
    return box.space.tokens.index.user:select({ key, purpose })
end

---@param details LinkDetails?
---@return integer?
local function undone_version(details)
    return details and details.undo and details.undo.version
end

--- The links that undo one change never push out those of another.
---@param user box.tuple
---@param args {token_hash: string, purpose: string, expires_at: integer}
---@param details LinkDetails?
---@param limit integer?
function tokens.add(user, args, details, limit)
    local alike = fun.filter(function(token)
        return undone_version(token.details) == undone_version(details)
    end, tokens.of_user(user.key, args.purpose)):totable()
    for position = 1, #alike + 1 - (limit or MAX_PER_PURPOSE) do
        box.space.tokens:delete(alike[position].token_hash)
    end
    box.space.tokens:insert({ args.token_hash, user.bucket_id, user.key, args.purpose, args.expires_at, details })
end

---@param purpose string
---@param args {token_hash: string, now: integer}
---@return box.tuple?
---@return LinkDetails?
function tokens.find_user(purpose, args)
    local token = box.space.tokens:get(args.token_hash)
    local user = token and token.purpose == purpose and box.space.users:get(token.user_key)
    if not user or token.expires_at <= args.now or account_dates.has_expired(user, args.now) then
        return nil
    end
    return user, token.details
end

--- The same, and refuses where there is nobody.
---@type fun(purpose: string, args: {token_hash: string, now: integer}): box.tuple, LinkDetails?
function tokens.get_user(purpose, args)
    local user, details = tokens.find_user(purpose, args)
    if user == nil then
        refuse('not_found', 'No link has this token')
    end
    return user, details
end

---@param key string
---@param purpose string? if it is left out, all but the marks
function tokens.revoke(key, purpose)
    for _, token in ipairs(tokens.of_user(key, purpose)) do
        if not IS_MARK[token.purpose] then
            box.space.tokens:delete(token.token_hash)
        end
    end
end

--- Those that an operator was shown.
---@param key string
---@param purpose string
function tokens.revoke_unmailed(key, purpose)
    for _, token in ipairs(tokens.of_user(key, purpose)) do
        if token.details == nil then
            box.space.tokens:delete(token.token_hash)
        end
    end
end

return tokens
