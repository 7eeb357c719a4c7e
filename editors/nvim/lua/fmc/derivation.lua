-- "Show derivation". The server opens the report, or says why there is none.

local server = require("fmc.server")

local M = {}

function M.show()
  local client = server.client_or_warn()
  if client then
    local here = server.here(vim.api.nvim_get_current_win(), server.encoding(client))
    server.end_selection()
    local arguments = { here.textDocument.uri, here.range.start }
    client:exec_cmd({ title = "Derive", command = "fmc.showDerivation", arguments = arguments })
  end
end

return M
