-- An edit applies only to the text that it was made for, and once to each buffer.
--
-- Neovim compares versions for the first file of an edit alone, not at all until a buffer's first
-- change, and keeps the version when it reloads a file. So we compare the text.

local M = {}

-- The requests whose answers Neovim applies by itself, when they come.
local EDITING = {
  "codeAction/resolve",
  "textDocument/formatting",
  "textDocument/rangeFormatting",
  "textDocument/rename",
  "workspace/willRenameFiles",
}

---The text of a buffer; nil if it is not loaded.
---@param buffer integer
---@return string?
function M.text(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return nil
  end
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n")
end

---Leaves one list of edits for each buffer. Neovim gives all the links to a file one buffer.
---@param edit lsp.WorkspaceEdit
---@return integer[] buffers that it changes
local function once_each(edit)
  local seen = {}
  ---@param uri string
  ---@return boolean
  local function is_first(uri)
    local buffer = vim.uri_to_bufnr(uri)
    local first = not seen[buffer]
    seen[buffer] = true
    return first
  end
  local changes = edit.changes or {}
  for uri in pairs(changes) do
    changes[uri] = is_first(uri) and changes[uri] or nil
  end
  edit.documentChanges = edit.documentChanges
    and vim.tbl_filter(function(change)
      return not change.textDocument or is_first(change.textDocument.uri)
    end, edit.documentChanges)
  return vim.tbl_keys(seen)
end

---Why an answer must not be applied, if so.
---@param answer table a code action, an edit of the workspace, or edits of the buffer that asked
---@param asker integer
---@param known table<integer, string?> the text of each buffer, as the server had it
---@return string?
local function objection(answer, asker, known)
  local buffers = vim.islist(answer) and { asker } or once_each(answer.edit or answer)
  for _, buffer in ipairs(buffers) do
    -- A file that is not open in the server was read from the disk.
    local changed = known[buffer] and known[buffer] ~= M.text(buffer)
      or not known[buffer] and vim.bo[buffer].modified
    if changed then
      return ("%s has changed, so nothing was edited"):format(vim.fn.bufname(buffer))
    end
  end
  return nil
end

---@type table<integer, boolean?>
local guarded = {}

---Checks every edit that the client is sent, whoever asks for it. Neovim has no hook for that.
---@param client vim.lsp.Client
function M.guard(client)
  if guarded[client.id] then
    return
  end
  guarded[client.id] = true
  local request = client.request --[[@as function]]
  ---@param self vim.lsp.Client
  ---@param method string
  ---@param params? table
  ---@param handler? lsp.Handler
  ---@param buffer? integer
  ---@return boolean, integer?
  local function checked(self, method, params, handler, buffer)
    if not vim.list_contains(EDITING, method) then
      return request(self, method, params, handler, buffer)
    end
    local known = {}
    for attached in pairs(client.attached_buffers) do
      known[attached] = M.text(attached)
    end
    local handle = handler or client.handlers[method] or vim.lsp.handlers[method]
    return request(self, method, params, function(failure, answer, context)
      local reason = type(answer) == "table" and objection(answer, context.bufnr or 0, known)
      if reason then
        return handle({ code = -32803, message = reason }, nil, context)
      end
      return handle(failure, answer, context)
    end, buffer)
  end
  rawset(client, "request", checked)
end

return M
