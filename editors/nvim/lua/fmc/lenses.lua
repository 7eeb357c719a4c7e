-- Keeps the code lenses on show. Neovim asks for them only when it is told to.

local server = require("fmc.server")

local M = {}

local PAUSE_MS = 300

---@param buffer integer
local function refresh(buffer)
  local client = vim.api.nvim_buf_is_loaded(buffer) and server.client(buffer)
  if client then
    -- Not `vim.lsp.codelens.refresh`, which does nothing while an earlier request is open.
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    client:request("textDocument/codeLens", params, vim.lsp.codelens.on_codelens, buffer)
  end
end

---Asks for the lenses of a buffer now, and after each pause in its editing.
---@param buffer integer
function M.follow(buffer)
  local edits = 0
  vim.api.nvim_create_autocmd({ "TextChanged", "InsertLeave", "BufEnter" }, {
    group = vim.api.nvim_create_augroup("fmc.lenses." .. buffer, {}),
    buffer = buffer,
    callback = function()
      edits = edits + 1
      local ticket = edits
      vim.defer_fn(function()
        if ticket == edits then
          refresh(buffer)
        end
      end, PAUSE_MS)
    end,
  })
  refresh(buffer)
end

---Answers `workspace/codeLens/refresh`.
---@return any
function M.refresh_all()
  vim.tbl_map(refresh, vim.api.nvim_list_bufs())
  return vim.NIL
end

return M
