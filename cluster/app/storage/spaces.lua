-- Every sharded space, declared once. Deletion, backup, restore, the download of one's data and the sweeper follow it.

local account_dates = require('app.storage.platform.account_dates')
local counters = require('app.storage.platform.counters')
local factors = require('app.storage.features.factors')
local grants = require('app.storage.openid.grants')
local holdings = require('app.storage.platform.holdings')
local identities = require('app.storage.features.identities')
local labels = require('app.storage.platform.labels')
local logins = require('app.storage.features.logins')
local mail = require('app.storage.features.mail')
local outbox = require('app.storage.webhooks.outbox')
local sessions = require('app.storage.features.sessions')
local user_record = require('app.storage.platform.user_record')

---@class RowsOfUser
---@field find fun(key: string): box.tuple[]
---@field delete? fun(key: string) where there is more to do than to remove the rows
---@field backup 'record'|'rows'|'claimed'|'derived'|'none' as the user's own fields; as a list; as a list that is
--- restored through its claims; made anew from the user's fields; not at all
---@field disclose? fun(key: string, now: integer): table fields for the user's download and the operator's view
---@field withheld? string or else, why nothing is shown

---@param space string with an index named user
---@return fun(key: string): box.tuple[]
local function by_user(space)
    return function(key)
        return box.space[space].index.user:select(key)
    end
end

return {
    ---@type table<string, RowsOfUser>
    of_users = {
        users = { find = user_record.select, backup = 'record', disclose = user_record.disclose },
        sessions = { find = by_user('sessions'), backup = 'rows', disclose = sessions.disclose },
        counters = { find = counters.of_key, backup = 'rows', disclose = counters.disclose },
        holdings = {
            find = by_user('holdings'),
            delete = holdings.drop,
            backup = 'claimed',
            disclose = function(key)
                return { identities = identities.list(nil, { key = key }), former_logins = logins.former(key) }
            end,
        },
        labels = { find = labels.of_user, backup = 'derived', withheld = "an index of the user's own fields" },
        account_dates = { find = by_user('account_dates'), backup = 'derived', withheld = "one of the user's dates" },
        totp = { find = by_user('totp'), backup = 'rows', disclose = factors.disclose },
        passkeys = { find = by_user('passkeys'), backup = 'rows', withheld = 'shown with totp, but for the keys' },
        tokens = { find = by_user('tokens'), backup = 'rows', withheld = 'hashes of links and of steps of a sign-in' },
        grants = { find = by_user('grants'), backup = 'rows', disclose = grants.disclose },
        families = { find = by_user('families'), backup = 'rows', withheld = "hashes of applications' tokens" },
        -- The other tasks release claims, and must outlive the user.
        tasks = { find = mail.of_user, backup = 'rows', withheld = 'mail on its way to the user' },
        replies = { find = by_user('replies'), backup = 'none', withheld = 'a copy of the user, for some seconds' },
    },

    --- Why each is no part of a user.
    ---@type table<string, string>
    of_nobody = {
        receipts = 'the id of a request, for a minute',
        marks = 'a fact about the store',
        nonces = 'what signs the challenges for passkeys, for some minutes',
        claims = 'it follows a holding: a task releases it, and a restore takes it anew',
        proofs = 'a sign-in at a provider that no user has collected yet',
        clients = 'an application; a backup has it on a line of its own',
        signing_keys = 'they sign for all users; a backup has them on a line of their own',
        client_tokens = "an application's own, which it asks for again after a restore",
        waiting_requests = 'an OpenID request that no user has answered yet, for some minutes',
        deliveries = 'an event on its way to a webhook, which must outlive its user',
    },

    --- Where there is more to do than to remove the row.
    ---@type table<string, fun(row: box.tuple)>
    when_expired = { deliveries = outbox.expire, account_dates = account_dates.queue_task },
}
