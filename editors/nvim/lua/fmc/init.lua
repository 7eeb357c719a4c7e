-- What a user's configuration may call.

local rewrite = require("fmc.rewrite")
local server = require("fmc.server")

return {
  reduce = rewrite.reduce,
  unroll = rewrite.unroll,
  restart = server.restart,
  status = server.status,
}
