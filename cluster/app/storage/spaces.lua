-- Every space, declared once, but for those of the records in owners.lua. Deletion, backup, restore, the download and
-- the sweeper follow from this. Unless a declaration says why not, its rows are in the backup and the download.
-- A new name begins with `burrow_`, since any other may be an extension's.

local account_dates = require('app.storage.platform.account_dates')
local classes = require('app.storage.history.classes')
local counters = require('app.storage.platform.counters')
local factors = require('app.storage.features.factors')
local grants = require('app.storage.openid.grants')
local history = require('app.storage.history.events')
local holdings = require('app.storage.platform.holdings')
local labels = require('app.storage.platform.labels')
local outbox = require('app.storage.webhooks.outbox')
local sessions = require('app.storage.features.sessions')
local tasks = require('app.storage.platform.tasks')
local terms = require('app.storage.search.terms')

---@class Space
---@field owner string one of these:
--- a kind in owners.lua, such as `user`. Then an index `user` starts with the field `user` (the id) or `user_key`;
--- `any`, for rows that an owner of any kind may have. Their index `user` starts with the key, as `user_key`;
--- `nobody`, for rows that lie in a bucket by themselves;
--- `shard`, for a space that has no buckets, and is in no backup.
---@field key? string|fun(): string for rows of nobody: the field, or else the text, whose `mpcrc32` gives their bucket
---@field find? fun(key: string): box.tuple[] an owner's rows, where the index does not give them
---@field delete? fun(key: string) where there is more to do than to remove the rows
---@field unowned? fun(bucket_id: integer): box.tuple[] rows that have no owner any more, or never had, for the backup
---@field expire? fun(row: box.tuple) likewise, for a row that the index `expiry` says is over
---@field derive? fun(record: table) makes the rows from their owner's fields, so no backup or download has them
---@field no_backup? string why not
---@field disclose? fun(key: string, now: integer): table fields for the download, in place of the rows
---@field no_download? string why not
---@field scrub? Scrub without it, a backup for staging leaves the space out

local function openid()
    return 'openid'
end

--- A deletion leaves what happened, and takes the personal text.
---@param class HistoryClass
---@param no_backup string?
---@return Space
local function history_of(class, no_backup)
    return {
        owner = 'user',
        delete = history.eraser_of(class),
        unowned = no_backup == nil and history.unowned_in(class) or nil,
        no_backup = no_backup,
        no_download = 'shown as the user sees their history',
    }
end

---@type table<string, Space>
return {
    sessions = {
        owner = 'user',
        disclose = sessions.disclose,
        scrub = { keep = { 'created_at', 'expires_at', 'methods', 'factor_at', 'kind' } },
    },
    counters = { owner = 'user', find = counters.of_key, disclose = counters.disclose },
    totp = { owner = 'user', disclose = factors.disclose },
    passkeys = {
        owner = 'user',
        no_download = 'shown with totp, but for the keys',
        scrub = { keep = { 'domain', 'counter', 'transports', 'verifies_user', 'created_at', 'used_at' } },
    },
    tokens = { owner = 'user', no_download = 'hashes of links and of steps of a sign-in' },
    grants = {
        owner = 'user',
        disclose = grants.disclose,
        scrub = { keep = { 'client_id', 'client_name', 'scopes', 'apis', 'created_at', 'used_at' } },
    },
    families = { owner = 'user', no_download = "hashes of applications' tokens" },
    labels = { owner = 'user', derive = labels.add },
    account_dates = { owner = 'user', derive = account_dates.follow, expire = account_dates.queue_task },
    burrow_search_terms = { owner = 'user', derive = terms.add, find = terms.find },
    burrow_staff_events = history_of(classes.all.staff),
    burrow_back_end_events = history_of(classes.all.back_end),
    burrow_account_events = history_of(classes.all.account),
    burrow_activity_events = history_of(classes.all.activity, 'mostly sign-ins, which the audit log has'),
    burrow_refusal_events = history_of(classes.all.refusal, 'refusals, which the audit log has'),
    burrow_mail_events = history_of(classes.all.mail, 'mail whose links a restore ends'),
    burrow_idempotency_keys = { owner = 'user', no_download = "copies of the extension's answers, for a day" },

    holdings = {
        owner = 'any',
        delete = holdings.drop,
        no_download = 'shown as identities and former logins',
        scrub = { keep = { 'name', 'created_at' } },
    },
    tasks = { owner = 'any', find = tasks.of_owner, no_download = 'mail and other work that is under way' },
    replies = { owner = 'any', no_backup = 'kept for some seconds', no_download = 'a copy of the record' },

    clients = { owner = 'nobody', key = openid },
    signing_keys = { owner = 'nobody', key = openid },
    client_tokens = { owner = 'nobody', no_backup = 'an application asks for them again' },
    waiting_requests = { owner = 'nobody', no_backup = 'OpenID requests that wait for some minutes' },
    proofs = { owner = 'nobody', no_backup = 'sign-ins at a provider that wait for some minutes' },
    nonces = { owner = 'nobody', no_backup = 'they sign challenges for some minutes' },
    claims = { owner = 'nobody', no_backup = 'a restore takes them anew, from the holdings' },
    receipts = { owner = 'nobody', no_backup = 'the ids of requests, for a minute' },
    marks = { owner = 'nobody', no_backup = 'facts about this very store' },
    deliveries = { owner = 'nobody', expire = outbox.expire, no_backup = 'their events were sent long before' },

    subscriptions = { owner = 'shard' },
    burrow_settings = { owner = 'shard' },
    shard_facts = { owner = 'shard' },
    burrow_extension_migrations = { owner = 'shard' },
    burrow_extension_spaces = { owner = 'shard' },
}
