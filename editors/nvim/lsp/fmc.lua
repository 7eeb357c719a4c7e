local files = require("fmc.files")
local lenses = require("fmc.lenses")

---Neovim's own handler stops at a "Press ENTER" after each run from a lens.
---@param _ lsp.ResponseError?
---@param params lsp.ShowMessageParams
local function show_message(_, params)
  ---@type table<integer, integer?>
  local levels = { vim.log.levels.ERROR, vim.log.levels.WARN }
  vim.cmd.redraw()
  vim.notify(params.message, levels[params.type] or vim.log.levels.INFO)
end

---@type vim.lsp.Config
return {
  cmd = { require("fmc.server").default_program(), "lsp" },
  filetypes = { "fmc" },
  root_markers = { ".git", ".hg", ".jj" },
  root_dir = function(buffer, start)
    start(files.root(buffer))
  end,
  -- Imports cross projects, so one server must see every unsaved text. Each root joins its folders.
  reuse_client = function(client)
    return client.name == "fmc" and not client:is_stopped()
  end,
  capabilities = {
    workspace = {
      codeLens = { refreshSupport = true },
      -- File managers look for these before they move a file.
      fileOperations = { willRename = true, didRename = true },
    },
  },
  handlers = {
    ["workspace/codeLens/refresh"] = lenses.refresh_all,
    ["textDocument/inlayHint"] = require("fmc.hints").receive,
    ["window/showMessage"] = show_message,
  },
  -- Neovim pulls diagnostics only for the buffer that changed, which leaves its importers stale.
  before_init = function(params)
    local capabilities = vim.deepcopy(params.capabilities) --[[@as table]]
    capabilities.textDocument.diagnostic = nil
    params.capabilities = capabilities
  end,
}
