-- The whole configuration of the Neovim that `cargo xtask try` opens.

vim.opt.runtimepath:prepend(vim.env.FMC_PLUGIN)
vim.lsp.config("fmc", { cmd = { vim.env.FMC_SERVER, "lsp" } })

-- The rest is taste, which the plugin leaves to its users.
vim.o.number = true
vim.o.signcolumn = "yes"
vim.o.linebreak = true
vim.o.swapfile = false
vim.o.winborder = "rounded"
vim.o.completeopt = "menuone,noselect,popup"
vim.o.updatetime = 300
vim.o.statusline = " %t %m%=K type   gra actions   \\r reduce   \\v view   :qa! quit"
  .. "%= %{v:lua.require'fmc'.status()} "
-- Off at first, since a newcomer cannot yet tell them from the code.
vim.keymap.set("n", "\\h", function()
  vim.lsp.inlay_hint.enable(not vim.lsp.inlay_hint.is_enabled())
end)
-- The default colours do not tell a choice from a name, and all but hide hints and lenses.
vim.cmd("highlight! link Constant DiagnosticWarn")
vim.cmd("highlight! link LspInlayHint Comment")
vim.cmd("highlight! link LspCodeLens Comment")

---Breaks a message to fit below its place, since Neovim cuts it off at the window's edge.
---@param diagnostic vim.Diagnostic
---@return string
local function wrapped(diagnostic)
  local window = vim.fn.bufwinid(diagnostic.bufnr or 0)
  local room = math.max(vim.fn.winwidth(window) - diagnostic.col - 14, 20)
  local lines = {}
  for paragraph in diagnostic.message:gmatch("[^\n]+") do
    local line = ""
    for word in paragraph:gmatch("%S+%s*") do
      if line ~= "" and vim.fn.strdisplaywidth(line .. word) > room then
        table.insert(lines, line)
        line = ""
      end
      line = line .. word
    end
    table.insert(lines, line)
  end
  return table.concat(lines, "\n")
end
vim.diagnostic.config({ virtual_lines = { format = wrapped }, severity_sort = true })
vim.api.nvim_create_autocmd("WinResized", {
  callback = function()
    vim.diagnostic.show()
  end,
})

---Puts a completion's type in the menu, where Neovim would put a word such as "EnumMember".
---@param item lsp.CompletionItem
---@return table
local function with_type(item)
  return { kind = "", menu = item.detail }
end

vim.api.nvim_create_autocmd("LspAttach", {
  callback = function(event)
    local buffer = event.buf
    local completion = { autotrigger = true, convert = with_type }
    vim.lsp.completion.enable(true, event.data.client_id, buffer, completion)
    local highlight, clear = vim.lsp.buf.document_highlight, vim.lsp.buf.clear_references
    vim.api.nvim_create_autocmd("CursorHold", { buffer = buffer, callback = highlight })
    local moves = { "CursorMoved", "InsertEnter" }
    vim.api.nvim_create_autocmd(moves, { buffer = buffer, callback = clear })
  end,
})
