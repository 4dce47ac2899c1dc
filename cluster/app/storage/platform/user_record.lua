-- A row of the users space, and its form in replies.

local fun = require('fun')
local labels = require('app.storage.platform.labels')
local next_version = require('app.storage.platform.next_version')
local terms = require('app.storage.search.terms')

local MAX_NETWORKS = 8

local user_record = {}

--- Changes with every write, and differs between two users who held the same login.
---@param user box.tuple
---@return string
function user_record.revision(user)
    return user.uuid:sub(-12) .. '-' .. user.version
end

--- The folded form of the login that the user has now. `key` is that of the first one, and their home for life.
---@param user box.tuple
---@return string
function user_record.login_key(user)
    return user.login_key or user.key
end

---@param user box.tuple|{roles: string[]?}
---@param role string
---@return boolean
function user_record.has_role(user, role)
    return fun.index(role, user.roles or {}) ~= nil
end

---@param user box.tuple|{roles: string[]?}
---@param start string
---@return boolean
function user_record.has_role_starting(user, start)
    for _, role in ipairs(user.roles or {}) do
        if role:startswith(start) then
            return true
        end
    end
    return false
end

--- All but the password hash.
---@param user box.tuple
---@return table
function user_record.describe(user)
    return {
        key = user.key,
        uuid = user.uuid,
        login = user.login,
        password_version = user.password_version,
        email = user.email,
        email_verified = user.email_verified,
        profile = user.profile,
        created_at = user.created_at,
        updated_at = user.updated_at,
        revision = user_record.revision(user),
        disabled = user.disabled,
        disabled_until = user.disabled_until,
        disabled_reason = user.disabled_reason,
        disabled_by_expiry = user.disabled_by_expiry,
        expires_at = user.expires_at,
        signed_in_at = user.signed_in_at,
        roles = user.roles,
        metadata = user.metadata,
        login_key = user.login_key,
        login_follows = user.login_follows,
        language = user.language,
        must_verify = user.must_verify,
    }
end

---@param user box.tuple
---@return table
function user_record.describe_with_password(user)
    local description = user_record.describe(user)
    description.password_hash, description.import_mark = user.password_hash, user.import_mark
    return description
end

---@param before box.tuple
---@param after box.tuple
---@return 'disabled'|'enabled'|nil
function user_record.name_change(before, after)
    if (before.disabled == true) == (after.disabled == true) then
        return nil
    end
    return after.disabled and 'disabled' or 'enabled'
end

--- Writes the row whole, since Tarantool before 2.8 cannot update a field beyond the end of a short one.
---@param user box.tuple
---@param changes table<string, any> `box.NULL` removes a value
---@return box.tuple
function user_record.rewrite(user, changes)
    local fields = user:tomap({ names_only = true })
    for name, value in pairs(changes) do
        fields[name] = value
    end
    return box.space.users:replace(assert(box.space.users:frommap(fields)))
end

local rewrite = user_record.rewrite

--- When the password, the login and the recovery codes were last set, which an undo goes by.
---@param user box.tuple
---@param times table<string, integer> the new ones
---@return table<string, integer>? for the field `set_at`
function user_record.times_with(user, times)
    local all = user.set_at or {}
    for name, time in pairs(times) do
        all[name] = time
    end
    return next(all) and all
end

--- A change that the user's revision shows.
---@param user box.tuple
---@param changes table<string, any>
---@param now integer
---@return box.tuple
function user_record.change(user, changes, now)
    if next(changes) == nil then
        return user
    end
    changes.updated_at, changes.version = now, next_version(user.version)
    local times = { password = changes.password_version and now, login = changes.login and now }
    changes.set_at = user_record.times_with(user, times)
    local changed = rewrite(user, changes)
    terms.follow(user, changed)
    return labels.follow(changed)
end

---@param user box.tuple
---@param language string?
---@return box.tuple
function user_record.remember_language(user, language)
    if language == nil or language == user.language then
        return user
    end
    return rewrite(user, { language = language })
end

--- Whether the user has lately registered, signed in or reset the password from this network.
---@param user box.tuple
---@param network string
---@return boolean
function user_record.knows_network(user, network)
    return fun.index(network, user.networks or {}) ~= nil
end

---@param user box.tuple
---@param network string?
---@return box.tuple
function user_record.remember_network(user, network)
    local earlier = user.networks or {}
    if network == nil or earlier[1] == network then
        return user
    end
    local networks = { network }
    for _, known in ipairs(earlier) do
        if known ~= network and #networks < MAX_NETWORKS then
            table.insert(networks, known)
        end
    end
    return rewrite(user, { networks = networks })
end

return user_record
