-- Makes Neovim draw inlay hints that changed without an edit, such as the result of a claim.
--
-- It draws a line's hints once for each version of the text, and once more when told to refresh.
-- That may be before the new ones have come.

local M = {}

---Takes the answer to `textDocument/inlayHint`.
---@param failure? lsp.ResponseError
---@param hints? lsp.InlayHint[]
---@param context lsp.HandlerContext
function M.receive(failure, hints, context)
  local handlers = vim.lsp.handlers --[[@as table]]
  handlers["textDocument/inlayHint"](failure, hints, context)
  local buffer = context.bufnr or 0
  if failure or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  local labels = vim.tbl_map(function(hint)
    return hint.label
  end, hints or {})
  local old, new = vim.b[buffer].fmc_hints, { context.version, vim.json.encode(labels) }
  vim.b[buffer].fmc_hints = new
  if old and old[1] == new[1] and old[2] ~= new[2] then
    handlers["workspace/inlayHint/refresh"](nil, nil, context)
  end
end

return M
