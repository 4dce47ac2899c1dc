-- vshard moves a bucket between two leaders without waiting for the receiver's replicas, and without the sender's
-- replicas knowing where it went. A failover on either side could then lose the bucket, or leave it on both.

local fiber = require('fiber')
local peers = require('app.replication.peers')
local shard_api = require('app.cartridge.shard_api')
local vshard = require('vshard')

-- A shard that has just joined needs a moment to get its leader and its spaces.
local READY_SECONDS = 10
local READY_POLL_SECONDS = 0.1
local SENDER_SECONDS = 5

local bucket_transfer = {}

--- Whether all of this shard's in-sync copies know that the bucket is on its way to `destination`.
---@param bucket_id integer
---@param destination string
---@return boolean
local function is_sending(bucket_id, destination)
    local term = shard_api.serving_term()
    local bucket = box.space._bucket:get(bucket_id)
    local is_marked = bucket ~= nil and bucket.status == 'sending' and bucket.destination == destination
    return term ~= nil and is_marked and shard_api.confirm(term)
end

---@return Term
local function wait_until_serving()
    local deadline = fiber.clock() + READY_SECONDS
    while true do
        local term, unavailable = shard_api.serving_term()
        if term ~= nil then
            return term
        end
        assert(fiber.clock() < deadline, unavailable.message)
        fiber.sleep(READY_POLL_SECONDS)
    end
end

function bucket_transfer.guard()
    rawset(_G, 'burrow_is_sending', is_sending)
    local receive = vshard.storage.bucket_recv
    vshard.storage.bucket_recv = function(bucket_id, from, ...)
        local term = wait_until_serving()
        if box.space._bucket:get(bucket_id) == nil then
            local args = { bucket_id, box.info.cluster.uuid }
            local is_confirmed = peers.call(peers.leader_of(from), 'burrow_is_sending', args, SENDER_SECONDS)
            assert(is_confirmed, "the sender's replicas did not confirm the transfer")
        end
        local received, failure = receive(bucket_id, from, ...)
        assert(not received or shard_api.confirm(term), 'the replicas did not confirm the bucket')
        return received, failure
    end
end

return bucket_transfer
