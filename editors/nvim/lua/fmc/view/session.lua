-- What the live view shows, and how the cursor, edits and the user's keys change that.

local edits = require("fmc.edits")
local server = require("fmc.server")

---@class fmc.Shown
---@field place string the file and line
---@field pinned boolean
---@field stale boolean
---@field problem? string
---@field memory? fmc.Memory
---@field reduction? fmc.Reduction

---@class fmc.Focus where in which text the view looks
---@field window integer
---@field buffer integer
---@field text? string
---@field params { textDocument: lsp.TextDocumentIdentifier, range: lsp.Range }

---@class fmc.Session
---@field shown fmc.Shown
---@field private draw fun(shown: fmc.Shown)
---@field private moves fmc.Move[]
---@field private focus? fmc.Focus
---@field private window? integer the FMC window that had the cursor last
---@field private latest integer counts refreshes, so that an overtaken answer is dropped
local Session = {}
Session.__index = Session

---@param draw fun(shown: fmc.Shown)
---@return fmc.Session
function Session.new(draw)
  local shown = { place = "", pinned = false, stale = false }
  return setmetatable({ shown = shown, draw = draw, moves = {}, latest = 0 }, Session)
end

---Looks at the cursor of `window`, or of the one it looked at last.
---@param window? integer
function Session:follow(window)
  self.window = window or self.window
  window = self.window
  if self.shown.pinned or not (window and vim.api.nvim_win_is_valid(window)) then
    return
  end
  local buffer = vim.api.nvim_win_get_buf(window)
  local client = server.client(buffer)
  if vim.bo[buffer].filetype ~= "fmc" then
    return
  elseif not client then
    self.shown.problem = "The FMC server is not running"
    self.draw(self.shown)
    return
  end
  local encoding = server.encoding(client)
  local at = vim.lsp.util.make_position_params(window, encoding)
  local params = server.here(window, encoding)
  local focus = { window = window, buffer = buffer, text = edits.text(buffer) }
  focus.params = params

  local ticket = self.latest + 1
  self.latest = ticket
  ---@param method string
  ---@param request table
  ---@param on_answer fun(answer: any)
  local function ask(method, request, on_answer)
    client:request(method, request, function(failure, answer)
      if ticket ~= self.latest or self.shown.pinned then
        return
      elseif failure then
        self.shown.problem = failure.message
        self.draw(self.shown)
      else
        on_answer(server.without_nulls(answer))
      end
    end, buffer)
  end
  ask("fmc/memory", at, function(memory)
    ask("fmc/reduction", params, function(reduction)
      self:arrive(focus, at.position.line + 1, memory, reduction)
    end)
  end)
end

---@private
---@param focus fmc.Focus
---@param line integer
---@param memory? fmc.Memory
---@param reduction? fmc.Reduction
function Session:arrive(focus, line, memory, reduction)
  local shown = self.shown
  -- The steps taken stay for as long as the cursor is in the same term.
  local same_term = not shown.stale
    and self.focus ~= nil
    and self.focus.buffer == focus.buffer
    and self.focus.text == focus.text
    and vim.deep_equal(reduction and reduction.range, shown.reduction and shown.reduction.range)
  if not same_term then
    self.moves, shown.reduction = {}, reduction
  end
  self.focus = focus
  shown.place = ("%s:%d"):format(vim.fs.basename(focus.params.textDocument.uri), line)
  shown.place = vim.uri_decode(shown.place)
  shown.memory, shown.stale, shown.problem = memory, false, nil
  self.draw(shown)
end

---Any FMC buffer has changed: the one in view may import it.
function Session:text_changed()
  self.shown.stale = true
  self.draw(self.shown)
  self:follow()
end

function Session:toggle_pin()
  self.shown.pinned = not self.shown.pinned
  self.draw(self.shown)
  self:follow()
end

---Runs `action` if what is shown is still true of the text, and reports a failure.
---@private
---@param action fun(client: vim.lsp.Client, focus: fmc.Focus)
function Session:act(action)
  local focus = self.focus
  local is_current = focus and not self.shown.stale and edits.text(focus.buffer) == focus.text
  local client = focus and is_current and server.client(focus.buffer)
  if not (focus and client) then
    vim.notify("The view is out of date", vim.log.levels.WARN)
    return
  end
  local ok, failure = pcall(action, client, focus)
  if not ok then
    vim.notify(tostring(failure), vim.log.levels.ERROR)
  end
end

---@private
---@param moves fmc.Move[]
function Session:explore(moves)
  self:act(function(client, focus)
    local params = vim.tbl_extend("error", focus.params, { moves = moves })
    local before = self.shown.reduction
    ---@type fmc.Reduction?
    local after = server.ask(client, "fmc/reduction", params, focus.buffer)
    -- A move that takes no step would make "back" seem to do nothing.
    if before and after and #before.history ~= #after.history then
      self.moves = moves
    end
    self.shown.reduction = after
    self.draw(self.shown)
  end)
end

---@param move fmc.Move
function Session:move(move)
  self:explore(vim.list_extend(vim.list_slice(self.moves), { move }))
end

function Session:back()
  self:explore(vim.list_slice(self.moves, 1, #self.moves - 1))
end

function Session:reset()
  self:explore({})
end

function Session:write()
  -- A file that has changed on the disk is read again now, and so found to be out of date.
  if self.focus and vim.api.nvim_buf_is_loaded(self.focus.buffer) then
    vim.cmd.checktime(tostring(self.focus.buffer))
  end
  self:act(function(client)
    local edit = self.shown.reduction and self.shown.reduction.edit
    if not edit then
      vim.notify("There is no result to write")
      return
    end
    vim.lsp.util.apply_workspace_edit(edit, server.encoding(client))
    self:text_changed()
  end)
end

---Yanks the sequence, into the register that was named if any.
---@param format 'text'|'latex'
function Session:copy(format)
  local register = vim.v.register
  self:act(function(client, focus)
    local params = vim.tbl_extend("error", focus.params, { moves = self.moves, export = format })
    local reduction = server.ask(client, "fmc/reduction", params, focus.buffer)
    if reduction then
      vim.fn.setreg(register, reduction.export, "l")
      vim.notify("Yanked the sequence as " .. (format == "latex" and "LaTeX" or "text"))
    end
  end)
end

---@param range lsp.Range
function Session:reveal(range)
  self:act(function(client, focus)
    vim.fn.win_gotoid(focus.window)
    local location = { uri = focus.params.textDocument.uri, range = range }
    vim.lsp.util.show_document(location, server.encoding(client))
  end)
end

return Session
