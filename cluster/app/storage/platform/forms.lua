-- A write that comes of a page's form uses that form's id up, so that a repeat of the post does nothing.

local clock = require('clock')

local PREFIX = 'form/'
-- Only a page that a post has answered can be sent again, and none of those works for longer.
local LIFETIME_MS = 60 * 60 * 1000
-- Past their share of the memory, ids last as long as a write's receipt, so that posting cannot fill the store.
local SHARE_OF_MEMORY = 0.01
local CROWDED_LIFETIME_MS = 60 * 1000

local forms = {}

---@class UsedForm
---@field id string
---@field result? string what a repeat is shown, under a key that only the post itself has

---@param args {id: string}
---@return {result?: string} a result, which may be empty, if the id is used up
function forms.find(args)
    local row = box.space.nonces:get(PREFIX .. args.id)
    return { result = row and row.value }
end

---@param found {result?: string}
---@return boolean
function forms.is_used(found)
    return found.result ~= nil
end

---@param bucket_id integer
---@param form UsedForm
function forms.use_up(bucket_id, form)
    local is_crowded = box.space.nonces:bsize() > box.cfg.memtx_memory * SHARE_OF_MEMORY
    local expires_at = math.floor(clock.time() * 1000) + (is_crowded and CROWDED_LIFETIME_MS or LIFETIME_MS)
    box.space.nonces:insert({ PREFIX .. form.id, bucket_id, expires_at, form.result or '' })
end

return forms
