-- "Reduce here" and "unroll here": the nearest code action of a kind, without the menu.

local server = require("fmc.server")

local M = {}

-- All the paper's rules but unroll, which applies to a loop for ever.
local REDUCTIONS =
  { "beta", "passage", "select", "reject", "prefix-pop", "prefix-push", "associate", "finally" }

---@param client vim.lsp.Client
---@param rules string[]
---@return string? title of the action, if there was one
local function apply_nearest(client, rules)
  local only = vim.tbl_map(function(rule)
    return "refactor.rewrite.fmc." .. rule
  end, rules)
  local context = { diagnostics = {}, only = only }
  local here = server.here(vim.api.nvim_get_current_win(), server.encoding(client))
  local params = vim.tbl_extend("error", here, { context = context })
  server.end_selection()
  -- The server puts the nearest first.
  ---@type lsp.CodeAction?
  local action = (server.ask(client, "textDocument/codeAction", params) or {})[1]
  if not action then
    return nil
  elseif action.disabled or not (action.edit or action.data) then
    -- It is refused. Without `disabled`, its title says why.
    error(action.disabled and action.disabled.reason or action.title, 0)
  end
  local edit = action.edit or server.ask(client, "codeAction/resolve", action).edit
  vim.lsp.util.apply_workspace_edit(edit, server.encoding(client))
  return action.title
end

---@param rules string[]
---@param when_none string
local function rewrite(rules, when_none)
  local client = server.client_or_warn()
  if not client then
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
