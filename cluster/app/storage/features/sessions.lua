local account_dates = require('app.storage.platform.account_dates')
local families = require('app.storage.openid.families')
local journal = require('app.storage.history.journal')
local refuse = require('app.storage.refusals').refuse
local tokens = require('app.storage.features.tokens')
local user_record = require('app.storage.platform.user_record')

local sessions = { CONSOLE = 'console' }

---@param session box.tuple
---@return table
local function describe(session)
    return {
        id = session.id,
        created_at = session.created_at,
        expires_at = session.expires_at,
        address = session.address,
        user_agent = session.user_agent,
        methods = session.methods,
    }
end

---@param key string
---@return box.tuple[] oldest first
local function of_user(key)
    return box.space.sessions.index.user:select(key)
end

--- With the sign-ins that are under way, the trust in browsers, and the tokens of applications.
---@param key string
---@param kept_token_hash string?
function sessions.end_all(key, kept_token_hash)
    for _, session in ipairs(of_user(key)) do
        if session.token_hash ~= kept_token_hash then
            box.space.sessions:delete(session.token_hash)
        end
    end
    for _, purpose in ipairs({ tokens.CHALLENGE, tokens.MAILED_CODE, tokens.BROWSER, tokens.ENROLMENT, tokens.CODE }) do
        tokens.revoke(key, purpose)
    end
    families.end_all(key)
end

---@param key string
function sessions.end_in_console(key)
    for _, session in ipairs(of_user(key)) do
        if session.kind == sessions.CONSOLE then
            box.space.sessions:delete(session.token_hash)
        end
    end
end

--- What a session was opened by. A password needs no name, as all sessions end with it.
---@param way {passkey_id?: string, provider?: string, mailed_to?: string}
---@return string?
function sessions.credential_of(way)
    if way.passkey_id ~= nil then
        return 'passkey ' .. way.passkey_id
    elseif way.provider ~= nil then
        return 'provider ' .. way.provider
    end
    return way.mailed_to and 'address'
end

-- 0.2.0 kept only the kind of credential: as a session's first method, and as the first `amr` of its tokens.
local KINDS = {
    passkey = { method = 'passkey', amr = 'pop' },
    provider = { method = 'provider', amr = 'fed' },
    address = { method = 'email', amr = 'email' },
}

--- A way in is gone, and what it has opened goes with it: sessions, their applications' tokens, and sign-ins under way.
---@param key string
---@param credential string?
---@param remover Expectation? whose own session stays
function sessions.end_opened_by(key, credential, remover)
    if credential == nil then
        return
    end
    local kept_token_hash = remover ~= nil and remover.token_hash
    local kind = KINDS[credential:match('%S+')]
    for _, session in ipairs(of_user(key)) do
        local is_of_kind = session.credential == nil and (session.methods or ''):match('%S+') == kind.method
        if (session.credential == credential or is_of_kind) and session.token_hash ~= kept_token_hash then
            box.space.sessions:delete(session.token_hash)
        end
    end
    tokens.revoke(key, tokens.CHALLENGE)
    families.revise(key, function(terms)
        local is_of_kind = terms.credential == nil and terms.amr[1] == kind.amr
        return terms.credential ~= credential and not is_of_kind and terms or nil
    end)
end

---@param row table the fields of a session
---@param max_sessions integer the oldest ones end to keep the user within it
---@param former_hashes string[] of the sessions whose place it takes in a browser
function sessions.add(row, max_sessions, former_hashes)
    for _, token_hash in ipairs(former_hashes) do
        local former = box.space.sessions:get(token_hash)
        if former ~= nil and former.user_key == row.user_key and former.expires_at > row.created_at then
            families.hand_over(former, row.token_hash)
            box.space.sessions:delete(token_hash)
        end
    end
    local existing = of_user(row.user_key)
    for position = 1, #existing + 1 - max_sessions do
        box.space.sessions:delete(existing[position].token_hash)
    end
    box.space.sessions:insert(assert(box.space.sessions:frommap(row)))
end

--- The user has turned a second factor on: the session that did it has passed it, and the others end.
---@param key string
---@param token_hash string
---@param method string
---@param now integer
function sessions.keep_only(key, token_hash, method, now)
    sessions.end_all(key, token_hash)
    local row = box.space.sessions:get(token_hash):tomap({ names_only = true })
    local earlier = row.methods ~= nil and row.methods or ''
    row.methods, row.factor_at = earlier:find(method, 1, true) and earlier or (earlier .. ' ' .. method):strip(), now
    box.space.sessions:replace(assert(box.space.sessions:frommap(row)))
end

--- A role that requires a factor, and is given later, must not be satisfied by one that is gone.
---@param key string
function sessions.forget_factor(key)
    for _, session in ipairs(of_user(key)) do
        if session.factor_at ~= nil then
            box.space.sessions:update(session.token_hash, { { '=', 'factor_at', box.NULL } })
        end
    end
    families.revise(key, families.without_factor)
end

---@param token_hash string
---@param now integer
---@return box.tuple? the session, if it works
---@return box.tuple? its user
function sessions.find(token_hash, now)
    local session = box.space.sessions:get(token_hash)
    if session == nil or session.expires_at <= now then
        return nil
    end
    local user = box.space.users:get(session.user_key)
    if account_dates.has_expired(user, now) then
        return nil
    end
    return session, user
end

--- Nearly every request calls this, so it answers with a flat array: names would take longer to pack and unpack, here,
--- on the router and in the service, than all the rest of it. `SESSION_ROW` has the order.
---@param args {token_hash: string, now: integer}
---@return any[]?
function sessions.get(_, args)
    local session, user = sessions.find(args.token_hash, args.now)
    if session == nil then
        return nil
    end
    return {
        session.id, session.created_at, session.expires_at, session.address or box.NULL, session.user_agent or box.NULL,
        user.key, user.uuid, user.login, user.password_version, user.email or box.NULL, user.email_verified,
        user.profile, user.created_at, user.updated_at, user_record.revision(user),
        user.roles or box.NULL, user.metadata or box.NULL, user.login_key or box.NULL, user.language or box.NULL,
        session.methods or box.NULL, session.factor_at or box.NULL,
    }
end

---@param args {key: string, now: integer}
---@return table[] newest first
function sessions.list(_, args)
    local items = {}
    for _, session in box.space.sessions.index.user:pairs(args.key, { iterator = 'REQ' }) do
        if session.expires_at > args.now then
            table.insert(items, describe(session))
        end
    end
    return items
end

---@param key string
---@param now integer
---@return {sessions: table[]}
function sessions.disclose(key, now)
    return { sessions = sessions.list(nil, { key = key, now = now }) }
end

---@param args {key: string, id: string}
function sessions.delete(_, args)
    for _, session in ipairs(of_user(args.key)) do
        if session.id == args.id then
            box.space.sessions:delete(session.token_hash)
            return journal.note('disconnect')
        end
    end
    refuse('not_found', 'The user has no session with this id')
end

return sessions
