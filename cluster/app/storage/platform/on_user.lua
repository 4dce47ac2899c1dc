local find_as_expected = require('app.storage.platform.expectation')

--- Makes a procedure of an action on a user who is as expected.
---@param action fun(user: box.tuple, args: table): any
---@return fun(bucket_id: integer, args: {key: string, expect?: Expectation}): any
return function(action)
    return function(_, args)
        return action(find_as_expected(args.key, args.expect), args)
    end
end
