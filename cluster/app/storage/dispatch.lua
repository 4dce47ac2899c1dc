local procedures = require('app.procedures')
local transaction = require('app.storage.transaction')

--- Runs a procedure on this instance's own data.
---@param name string
---@param bucket_id integer
---@param args table
---@param request WriteRequest?
---@return any
---@return Refusal?
return function(name, bucket_id, args, request)
    local procedure = procedures[name]
    if procedure.writes then
        return transaction(procedure, bucket_id, args, request)
    end
    return procedure.run(bucket_id, args)
end
