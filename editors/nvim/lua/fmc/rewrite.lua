-- "Reduce here" and "unroll here": the nearest code action of a kind, without the menu.

local server = require("fmc.server")

local M = {}

-- All the paper's rules but unroll, which applies to a loop for ever.
local REDUCTIONS =
  { "beta", "passage", "select", "reject", "prefix-pop", "prefix-push", "associate" }

local TIMEOUT_MS = 10000

---The selection, which this ends, or else the cursor.
---@param encoding 'utf-8'|'utf-16'|'utf-32'
---@return { textDocument: lsp.TextDocumentIdentifier, range: lsp.Range }
local function here(encoding)
  if vim.fn.mode():match("^[vV\22]") then
    vim.cmd.normal({ vim.keycode("<Esc>"), bang = true })
    -- The mark of a selection of whole lines is in a column far past the end; `col` is not.
    local last = { vim.fn.line("'>"), vim.fn.col("'>") - 1 }
    return vim.lsp.util.make_given_range_params(nil, last, 0, encoding)
  end
  return vim.lsp.util.make_range_params(0, encoding)
end

---Waits for the answer, so that keys typed ahead act on the new text, and macros work.
---@param client vim.lsp.Client
---@param method 'textDocument/codeAction'|'codeAction/resolve'
---@param params table
---@return any
local function ask(client, method, params)
  local reply, failure = client:request_sync(method, params, TIMEOUT_MS, 0)
  if not reply or reply.err then
    error(reply and reply.err and reply.err.message or failure or "no answer", 0)
  end
  return reply.result
end

---@param client vim.lsp.Client
---@param rules string[]
---@return string? title of the action, if there was one
local function apply_nearest(client, rules)
  local only = vim.tbl_map(function(rule)
    return "refactor.rewrite.fmc." .. rule
  end, rules)
  local context = { diagnostics = {}, only = only }
  local params = vim.tbl_extend("error", here(server.encoding(client)), { context = context })
  -- The server puts the nearest first.
  ---@type lsp.CodeAction?
  local action = (ask(client, "textDocument/codeAction", params) or {})[1]
  if not action then
    return nil
  end
  local edit = action.edit or ask(client, "codeAction/resolve", action).edit
  vim.lsp.util.apply_workspace_edit(edit, server.encoding(client))
  return action.title
end

---@param rules string[]
---@param when_none string
local function rewrite(rules, when_none)
  local client = server.client()
  if not client then
    vim.notify("The FMC server is not running. See :checkhealth fmc", vim.log.levels.WARN)
    return
  end
  local ok, outcome = pcall(apply_nearest, client, rules)
  if ok then
    vim.notify(outcome or when_none)
  else
    vim.notify("Not rewritten: " .. tostring(outcome), vim.log.levels.ERROR)
  end
end

function M.reduce()
  rewrite(REDUCTIONS, "No redex at the cursor")
end

function M.unroll()
  rewrite({ "unroll" }, "No loop at the cursor")
end

return M
