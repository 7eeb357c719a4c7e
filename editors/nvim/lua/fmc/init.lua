-- What a user's configuration may call.

local rewrite = require("fmc.rewrite")
local server = require("fmc.server")

return {
  reduce = rewrite.reduce,
  unroll = rewrite.unroll,
  view = function()
    require("fmc.view").show()
  end,
  configure = server.configure,
  restart = server.restart,
  status = server.status,
}
