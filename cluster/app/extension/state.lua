-- What this process knows of its extension. load.lua and setup.lua fill it in.

---@class ExtensionProcedure
---@field run fun(args: table, call: Call): any
---@field writes? boolean
---@field access? 'user'|'admin'|'back_end'

---@class ExtensionState
---@field folder? Folder as it was when the process started; none without an extension
---@field spaces table<string, Space>
---@field procedures table<string, ExtensionProcedure>
---@field is_ready boolean it leads, has migrated, and has found the spaces as they are declared
---@field failure? string why it will not get ready
---@field bucket_count? integer

---@type ExtensionState
return { spaces = {}, procedures = {}, is_ready = false }
