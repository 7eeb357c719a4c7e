-- Keeps the code lenses on show. Neovim asks for them only when it is told to.

local server = require("fmc.server")

local M = {}

local PAUSE_MS = 300

local drawn = vim.api.nvim_create_namespace("fmc.lenses")

-- What Neovim has here differs between 0.11 and 0.12.
local builtin = vim.lsp.codelens --[[@as table]]

---Draws lenses as 0.11 does. Those of 0.12 miss a refresh after an edit, and so a run's result.
---@param failure? lsp.ResponseError
---@param lenses? lsp.CodeLens[]
---@param context lsp.HandlerContext
local function draw(failure, lenses, context)
  local buffer = context.bufnr or 0
  if failure or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  vim.api.nvim_buf_clear_namespace(buffer, drawn, 0, -1)
  if builtin.is_enabled({ bufnr = buffer }) then
    return
  end
  local titles = vim.defaulttable()
  for _, lens in ipairs(lenses or {}) do
    table.insert(titles[lens.range.start.line], vim.tbl_get(lens, "command", "title") or "")
  end
  for row, on_row in pairs(titles) do
    local text = { { table.concat(on_row, " | "), "LspCodeLens" } }
    local mark = { virt_text = text, hl_mode = "combine", strict = false }
    vim.api.nvim_buf_set_extmark(buffer, drawn, row, 0, mark)
  end
end

---@param buffer integer
local function refresh(buffer)
  local client = vim.api.nvim_buf_is_loaded(buffer) and server.client(buffer)
  if client then
    -- Not `vim.lsp.codelens.refresh`, which does nothing while an earlier request is open.
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    local show = builtin.is_enabled and draw or builtin.on_codelens
    client:request("textDocument/codeLens", params, show, buffer)
  end
end

---Asks for the lenses of a buffer now, and after each pause in its editing.
---@param buffer integer
function M.follow(buffer)
  local edits = 0
  local group = vim.api.nvim_create_augroup("fmc.lenses." .. buffer, {})
  vim.api.nvim_create_autocmd({ "TextChanged", "InsertLeave", "BufEnter" }, {
    group = group,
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
  vim.api.nvim_create_autocmd("LspDetach", {
    group = group,
    buffer = buffer,
    callback = function(event)
      if vim.tbl_get(vim.lsp.get_client_by_id(event.data.client_id) or {}, "name") == "fmc" then
        vim.api.nvim_buf_clear_namespace(buffer, drawn, 0, -1)
      end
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

function M.run()
  builtin.run()
end

return M
