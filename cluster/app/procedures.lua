-- The procedures that work in one bucket. Routers publish exactly these names, and storages run them.

local backup = require('app.storage.features.backup')
local backup_rows = require('app.storage.features.backup_rows')
local bans = require('app.storage.features.bans')
local claims = require('app.storage.platform.claims')
local client_tokens = require('app.storage.openid.client_tokens')
local clients = require('app.storage.openid.clients')
local codes = require('app.storage.openid.codes')
local counters = require('app.storage.platform.counters')
local deletion = require('app.storage.features.deletion')
local diagnosis = require('app.storage.features.diagnosis')
local extension_calls = require('app.extension.calls')
local factors = require('app.storage.features.factors')
local families = require('app.storage.openid.families')
local grants = require('app.storage.openid.grants')
local guesses = require('app.storage.features.guesses')
local history = require('app.storage.history.reading')
local holdings = require('app.storage.platform.holdings')
local identities = require('app.storage.features.identities')
local installation = require('app.storage.features.installation')
local journal = require('app.storage.history.journal')
local links = require('app.storage.features.links')
local logins = require('app.storage.features.logins')
local mailed_codes = require('app.storage.features.mailed_codes')
local nonces = require('app.storage.platform.nonces')
local operator = require('app.storage.features.operator')
local passkeys = require('app.storage.features.passkeys')
local proofs = require('app.storage.features.proofs')
local secrets = require('app.storage.features.secrets')
local sessions = require('app.storage.features.sessions')
local sign_in = require('app.storage.features.sign_in')
local tasks = require('app.storage.platform.tasks')
local totp = require('app.storage.features.totp')
local turns = require('app.storage.machinery.turns')
local undo = require('app.storage.features.undo')
local users = require('app.storage.features.users')
local waiting = require('app.storage.openid.waiting')

---@class Procedure
---@field run fun(bucket_id: integer, args: table): any for nothing, a write answers true and a read `not_found`
---@field writes? boolean runs in a transaction, and once for each request id
---@field runs_when_full? true|fun(args: table): boolean it frees memory, or ends access and takes a bounded room
---@field is_idempotent? boolean a prompt repeat does no harm, so its first attempt leaves no receipt
---@field replay? fun(bucket_id: integer, args: table): any answers a repeated write; by default with true
---@field has_failed? fun(result: any): boolean it has only counted a wrong guess, so its form stays unused
---@field is_quiet? boolean it leaves no history, and webhooks hear of it only with `args.sends_events`
---@field keeps_reply? boolean a repeated write gets the very answer of the first
---@field takes_turns? boolean it may run for long, so others run between two such calls
---@field redirect? fun(args: table): string? the name of a procedure to run in its place
---@field find_owner? fun(args: table): string? the key whose rows it reads or writes; by default `args.key`

--- A `find_owner` for calls that name a row of a space by its primary key.
---@param space string
---@param argument string
---@return fun(args: table): string?
local function owner_of_row(space, argument)
    return function(args)
        local row = box.space[space]:get(args[argument])
        return row and row.user_key
    end
end

---@param procedure Procedure
---@return Procedure
local function taking_turns(procedure)
    procedure.run, procedure.takes_turns = turns.timed(procedure.run), true
    return procedure
end

local session_owner = owner_of_row('sessions', 'token_hash')
local token_owner = owner_of_row('tokens', 'token_hash')
local family_owner = owner_of_row('families', 'family_id')
local task_owner = owner_of_row('tasks', 'id')

---@type table<string, Procedure>
return {
    create_user = { run = users.create, writes = true },
    get_user_by_login = { run = users.get },
    locate_login = { run = users.locate },
    update_user_by_login = {
        run = users.update,
        writes = true,
        runs_when_full = users.fits_full_store,
        keeps_reply = true,
    },
    follow_address = { run = logins.follow_address, writes = true, runs_when_full = true, keeps_reply = true },
    set_language = { run = users.set_language, writes = true },
    delete_user_by_login = taking_turns({ run = deletion.delete_user, writes = true, runs_when_full = true }),

    create_session = {
        run = sign_in.create_session,
        writes = true,
        replay = sign_in.recall_session,
        has_failed = sign_in.has_failed,
    },
    get_session = { run = sessions.get, find_owner = session_owner },
    list_sessions = { run = sessions.list },
    delete_session = { run = sessions.delete, writes = true, runs_when_full = true },

    open_challenge = { run = sign_in.open_challenge, writes = true, replay = sign_in.list_methods },
    get_challenge = { run = sign_in.get_challenge, find_owner = token_owner },
    list_factors = { run = factors.list },
    forget_browser = { run = factors.forget_browser, writes = true, runs_when_full = true },
    begin_totp = { run = totp.begin, writes = true, runs_when_full = true },
    get_totp_enrolment = { run = totp.get_enrolment },
    enable_totp = { run = totp.enable, writes = true, runs_when_full = true },
    disable_totp = { run = totp.disable, writes = true, runs_when_full = true },
    renew_recovery_codes = { run = totp.renew_recovery_codes, writes = true, runs_when_full = true },
    reseal_secret = { run = secrets.reseal, writes = true, runs_when_full = true, is_idempotent = true },

    share_nonce = { run = nonces.share, writes = true, runs_when_full = true, is_idempotent = true },
    has_nonce = { run = nonces.has },
    drop_nonce = { run = nonces.drop, writes = true, runs_when_full = true },
    add_passkey = { run = passkeys.add, writes = true },
    get_passkey = { run = passkeys.get },
    use_passkey = { run = passkeys.use, writes = true },
    rename_passkey = { run = passkeys.rename, writes = true },
    remove_passkey = { run = passkeys.remove, writes = true, runs_when_full = true },
    remove_password = { run = passkeys.remove_password, writes = true, runs_when_full = true },
    request_mailed_code = { run = mailed_codes.request, writes = true },
    issue_mailed_code = {
        run = mailed_codes.issue,
        writes = true,
        runs_when_full = true,
        find_owner = token_owner,
    },
    use_mailed_code = { run = mailed_codes.use, writes = true, replay = mailed_codes.recall },

    begin_guess = { run = guesses.begin },
    settle_guess = { run = guesses.settle, writes = true, runs_when_full = true, replay = guesses.recall },
    check_rate = { run = counters.check_rate },
    spend_rate = { run = counters.spend_rate, writes = true, runs_when_full = true },
    burrow_clear_rate = { run = counters.clear_rate, writes = true, runs_when_full = true },

    issue_token = { run = links.issue_token, writes = true, runs_when_full = true },
    get_user_by_token = { run = links.get_user, find_owner = token_owner },
    request_verification = { run = links.request_verification, writes = true, runs_when_full = true },
    verify_email = { run = links.verify_email, writes = true, runs_when_full = true },
    request_reset = { run = links.request_reset, writes = true, runs_when_full = true },
    renew_first_link = { run = links.renew_first_link, writes = true, runs_when_full = true },
    reset_password = {
        run = links.reset_password,
        writes = true,
        runs_when_full = true,
        find_owner = token_owner,
    },
    revert_email = { run = undo.revert_email, writes = true, runs_when_full = true, find_owner = token_owner },

    intend_claim = { run = holdings.intend, writes = true, runs_when_full = true },
    take_claim = { run = claims.take, writes = true, runs_when_full = true, is_idempotent = true },
    contest_claim = { run = holdings.contest, writes = true, runs_when_full = true, replay = holdings.contest },
    release_claim = { run = claims.release, writes = true, runs_when_full = true },
    get_claim = { run = claims.get },
    get_claim_holder = { run = holdings.get_holder },

    list_identities = { run = identities.list },
    link_identity = { run = identities.link, writes = true },
    unlink_identity = { run = identities.unlink, writes = true, runs_when_full = true },
    save_proof = { run = proofs.save, writes = true },
    get_proof = { run = proofs.get },
    use_up_proof = { run = proofs.use_up, writes = true, runs_when_full = true },

    get_clients = { run = clients.get, find_owner = clients.reader },
    save_client = { run = clients.save, writes = true, runs_when_full = true },
    delete_client = { run = clients.delete, writes = true, runs_when_full = true },
    get_signing_keys = { run = clients.get_keys, find_owner = clients.reader },
    save_signing_keys = { run = clients.save_keys, writes = true, runs_when_full = true },
    issue_client_token = {
        run = client_tokens.issue,
        writes = true,
        is_idempotent = true,
        find_owner = client_tokens.find_owner,
    },
    get_client_token = { run = client_tokens.get, find_owner = client_tokens.find_owner },
    revoke_client_token = {
        run = client_tokens.revoke,
        writes = true,
        runs_when_full = true,
        find_owner = client_tokens.find_owner,
    },

    list_grants = { run = grants.list },
    withdraw_grant = { run = grants.withdraw, writes = true, runs_when_full = true },
    issue_code = { run = codes.issue, writes = true },
    get_code = { run = codes.get, find_owner = token_owner },
    redeem_code = {
        run = codes.redeem,
        writes = true,
        runs_when_full = codes.is_spent,
        is_idempotent = true,
        find_owner = token_owner,
    },
    confirm_redemption = {
        run = codes.confirm_redemption,
        writes = true,
        runs_when_full = true,
        is_idempotent = true,
        find_owner = token_owner,
    },
    get_family = { run = families.get, find_owner = family_owner },
    refresh_family = {
        run = families.refresh,
        writes = true,
        runs_when_full = true,
        is_idempotent = true,
        find_owner = family_owner,
    },
    begin_grace = {
        run = families.begin_grace,
        writes = true,
        runs_when_full = true,
        is_idempotent = true,
        find_owner = family_owner,
    },
    revoke_family = { run = families.revoke, writes = true, runs_when_full = true, find_owner = family_owner },
    add_waiting_request = { run = waiting.add, writes = true },
    get_waiting_request = { run = waiting.get },
    change_waiting_request = { run = waiting.change, writes = true, runs_when_full = true, is_idempotent = true },

    lease_task = {
        run = tasks.lease,
        writes = true,
        runs_when_full = true,
        replay = tasks.get_leased,
        find_owner = task_owner,
    },
    postpone_task = { run = tasks.postpone, writes = true, runs_when_full = true, find_owner = task_owner },
    finish_task = { run = tasks.finish, writes = true, runs_when_full = true, find_owner = task_owner },

    inspect_user = taking_turns({ run = operator.inspect }),
    disable_user = { run = bans.disable, writes = true, runs_when_full = true },
    enable_user = { run = bans.enable, writes = true, runs_when_full = true },
    apply_account_dates = { run = bans.apply_dates, writes = true, runs_when_full = true, keeps_reply = true },
    unlock_user = { run = operator.unlock, writes = true, runs_when_full = true },
    end_sessions = { run = operator.end_sessions, writes = true, runs_when_full = true },
    remove_factors = { run = operator.remove_factors, writes = true, runs_when_full = true },
    invite_user = { run = operator.invite, writes = true, runs_when_full = true },
    burrow_remove_factor = { run = operator.remove_factor, writes = true, runs_when_full = true },
    burrow_mail_reset = { run = links.mail_reset, writes = true, runs_when_full = true },
    burrow_mail_verification = { run = links.mail_verification, writes = true, runs_when_full = true },
    burrow_diagnose_user = taking_turns({ run = diagnosis }),
    burrow_list_user_events = taking_turns({ run = history.list_of_user }),
    burrow_record_event = { run = journal.record, writes = true, runs_when_full = true },
    import_user = { run = operator.import_user, writes = true, is_idempotent = true, is_quiet = true },

    dump_bucket = taking_turns({ run = backup.dump_bucket }),
    -- A restore checks beforehand that it fits.
    restore_claim = { run = claims.take, writes = true, runs_when_full = true, is_idempotent = true },
    restore_user = {
        run = backup.restore_user,
        writes = true,
        runs_when_full = true,
        is_idempotent = true,
        is_quiet = true,
    },
    restore_row = { run = backup_rows.restore, writes = true, runs_when_full = true, is_idempotent = true },
    repeat_change = { run = backup.repeat_change, writes = true, runs_when_full = true, is_quiet = true },
    bring_back_user = { run = backup.bring_back_user, writes = true },
    get_restore_mark = { run = backup.get_restore_mark },
    set_restore_mark = { run = backup.set_restore_mark, writes = true, runs_when_full = true },

    get_installation = { run = installation.get },
    name_installation = { run = installation.name, writes = true, runs_when_full = true, is_idempotent = true },
    note_backup = { run = installation.note_backup, writes = true, runs_when_full = true, is_idempotent = true },

    burrow_read_extension = taking_turns({ run = extension_calls.read }),
    -- Only afterwards is it known whether the write frees memory.
    burrow_write_extension = taking_turns({
        run = extension_calls.write,
        writes = true,
        runs_when_full = true,
        keeps_reply = true,
        redirect = extension_calls.redirect_read,
        find_owner = extension_calls.find_owner,
    }),
}
