-- After a loss of writes, ends whatever in this store lets its bearer in, since it may have been revoked or used.

local fiber = require('fiber')
local restore_gate = require('app.storage.machinery.restore_gate')
local tokens = require('app.storage.features.tokens')

local BATCH_SIZE = 1000
local SPACES = { 'sessions', 'families', 'client_tokens', 'proofs', 'waiting_requests' }
local CONSOLE_PASS = 'console/'

--- If the use of one of these was lost, its user needs it again. A mark lets nobody in.
local STAYS = { [tokens.VERIFY] = true, [tokens.REVERT] = true, [tokens.SPENT] = true, [tokens.ANSWERED] = true }

---@param space box.space whose first field is its key
---@param should_delete fun(row: box.tuple): boolean
local function delete_where(space, should_delete)
    local batch = space:select({}, { limit = BATCH_SIZE })
    while #batch > 0 do
        box.atomic(function()
            for _, row in ipairs(batch) do
                if should_delete(row) then
                    space:delete(row[1])
                end
            end
        end)
        fiber.yield()
        batch = space:select(batch[#batch][1], { iterator = 'GT', limit = BATCH_SIZE })
    end
end

return function()
    for _, name in ipairs(SPACES) do
        box.space[name]:truncate()
    end
    delete_where(box.space.tokens, function(token)
        return not STAYS[token.purpose] and not (token.details or {}).is_invitation
    end)
    delete_where(box.space.nonces, function(nonce)
        return nonce.key:startswith(CONSOLE_PASS)
    end)
    restore_gate.note_gap()
end
