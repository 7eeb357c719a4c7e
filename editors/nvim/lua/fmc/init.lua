-- What a user's configuration may call.

local lenses = require("fmc.lenses")
local rewrite = require("fmc.rewrite")
local server = require("fmc.server")

return {
  reduce = rewrite.reduce,
  unroll = rewrite.unroll,
  view = function()
    require("fmc.view").show()
  end,
  derive = require("fmc.derivation").show,
  run = lenses.run,
  move = require("fmc.files").move,
  configure = server.configure,
  restart = server.restart,
  status = server.status,
}
