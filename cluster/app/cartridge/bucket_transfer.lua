-- vshard moves a bucket between two leaders without waiting for the receiver's replicas, and without the sender's
-- replicas knowing where it went. A failover on either side could then lose the bucket, or leave it on both.
-- Here each step waits for every copy of its shard, and nothing moves to or from a shard that lacks one.

local consts = require('vshard.consts')
local export_log = require('vshard.storage.export_log')
local extension_setup = require('app.cartridge.extension_setup')
local leadership = require('app.replication.leadership')
local msgpack = require('msgpack')
local peers = require('app.replication.peers')
local periodic = require('app.periodic')
local shard_api = require('app.cartridge.shard_api')
local subscriptions = require('app.storage.webhooks.subscriptions')
local transfer_watch = require('app.cartridge.transfer_watch')
local vshard = require('vshard')
local vshard_error = require('vshard.error')

local SENDER_SECONDS = 4
local TRUST_CHECK_SECONDS = 0.1

-- A moving bucket is not served, and by vshard's defaults a storage that dies holds it up for minutes.
local VSHARD_SECONDS = {
    DEFAULT_BUCKET_SYNC_TIMEOUT = 1,
    DEFAULT_BUCKET_CHUNK_TIMEOUT = 5,
    RECOVERY_BACKOFF_INTERVAL = 0.25,
    RECOVERY_GET_STAT_TIMEOUT = 1,
    GC_BACKOFF_INTERVAL = 0.5,
    GC_WAIT_LSN_TIMEOUT = 5,
    GC_MAP_CALL_TIMEOUT = 5,
    WAIT_LSN_STEP = 0.02,
    REBALANCER_WORK_INTERVAL = 2,
}

local bucket_transfer = {}

---@return Term? if this instance serves, and every copy of its shard is in sync
local function whole_term()
    local term = shard_api.serving_term()
    local is_whole = term ~= nil and #term:copies() == #peers.of_own_replicaset()
    return is_whole and term or nil
end

--- Whether every copy of this shard has all that is in the leader's log.
---@return boolean
function bucket_transfer.confirm_by_all()
    local term = whole_term()
    return term ~= nil and shard_api.confirm(term) and whole_term() == term
end

---@return nil
---@return table as vshard reports an error
local function refuse_as_degraded()
    return nil, vshard_error.make('The shard lacks a leader or a copy, so no bucket moves')
end

--- Whether all of this shard's copies know that the bucket is on its way to `destination`.
---@param bucket_id integer
---@param destination string
---@return Subscription[]|false if so, the webhooks, which a new shard must know before it has a user
---@return string how far the extension's migrations are
local function is_sending(bucket_id, destination)
    local bucket = box.space._bucket:get(bucket_id)
    local is_marked = bucket ~= nil and bucket.status == 'sending' and bucket.destination == destination
    return is_marked and bucket_transfer.confirm_by_all() and subscriptions.list(), extension_setup.stage()
end

---@param receive function vshard's own
---@return function
local function guarded_receive(receive)
    return function(bucket_id, from, data, options)
        -- In a cluster that 0.1.0 made on Tarantool 2.11, all the arguments come as one MessagePack object.
        if msgpack.is_object ~= nil and msgpack.is_object(bucket_id) then
            bucket_id, from, data, options = unpack(bucket_id:decode())
        end
        local is_last = options ~= nil and options.is_last
        -- By the last message every copy has the rows, and the sender has let go.
        local term = is_last and shard_api.serving_term() or whole_term()
        if term == nil then
            return refuse_as_degraded()
        elseif box.space._bucket:get(bucket_id) == nil then
            local args = { bucket_id, box.info.cluster.uuid }
            local answer, stage = peers.call(peers.leader_of(from), 'burrow_is_sending', args, SENDER_SECONDS)
            assert(answer, "the sender's replicas did not confirm the transfer")
            local own_stage = extension_setup.stage()
            if (stage or extension_setup.NO_STAGE) ~= own_stage or own_stage == extension_setup.MIGRATING then
                local cause = ("its extension is at %s, and the sender's at %s"):format(own_stage, stage)
                transfer_watch.note_refusal(cause)
                return nil, vshard_error.make(cause)
            end
            for _, subscription in ipairs(answer) do
                subscriptions.adopt(subscription)
            end
        end
        local received, failure = receive(bucket_id, from, data, options)
        if not received then
            transfer_watch.note_refusal(failure)
        elseif not (is_last and shard_api.confirm(term) or bucket_transfer.confirm_by_all()) then
            return refuse_as_degraded()
        end
        return received, failure
    end
end

--- The fate of a half-moved bucket is decided by what the other shard says of it, so that must not be undone.
---@param call function vshard's entry point for other storages
---@return function
local function guarded_recovery(call)
    return function(name, ...)
        if name ~= 'recovery_bucket_stat' then
            return call(name, ...)
        end
        local term = shard_api.serving_term()
        local is_being_written = vshard.storage.internal.bucket_txns_in_progress_count > 0
        local state, failure = call(name, ...)
        if term == nil or is_being_written or not shard_api.confirm(term) then
            return nil, vshard_error.make('The state of the bucket is not confirmed yet')
        elseif failure ~= nil then
            return nil, failure
        elseif state ~= nil then
            return state
        end
        -- No value for no bucket: a nil would arrive as box.NULL, which vshard takes for an error and retries for ever.
    end
end

--- From Tarantool 2.10, vshard gives `bucket_recv` an option that crashes any replica still on 2.6.
--- It is there for field types that Lua would change, and no space here may have one.
local function keep_plain_arguments()
    for _, exports in ipairs(export_log) do
        exports.funcs['vshard.storage.bucket_recv'][2] = nil
    end
end

function bucket_transfer.guard()
    keep_plain_arguments()
    for name, seconds in pairs(VSHARD_SECONDS) do
        assert(consts[name] ~= nil, name)
        consts[name] = seconds
    end
    rawset(_G, 'burrow_is_sending', is_sending)

    local storage = vshard.storage
    local report_state = storage.rebalancer_request_state
    storage.bucket_recv = guarded_receive(storage.bucket_recv)
    storage._call = guarded_recovery(storage._call)
    storage.rebalancer_request_state = function()
        if whole_term() == nil then
            return refuse_as_degraded()
        end
        return report_state()
    end
end

--- vshard trusts a new leader's buckets only once every replica has answered, the dead former leader included.
--- A term with its lease is the same proof, and lets half-moved buckets be served again without that wait.
---@return fun() stop
function bucket_transfer.start()
    return periodic('burrow.bucket_trust', TRUST_CHECK_SECONDS, function()
        local internal, term = vshard.storage.internal, leadership.term()
        if internal.master_sync_fiber ~= nil and term ~= nil and term:has_lease() then
            internal.master_sync_fiber:cancel()
            internal.master_sync_fiber, internal.is_bucket_in_sync = nil, true
        end
    end)
end

return bucket_transfer
