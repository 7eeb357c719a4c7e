-- The side window of the live view: drawing in it, and what is under its cursor.

local layout = require("fmc.view.layout")

local WIDTH = 52
local SUPERSCRIPTS = { "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" }
local HIGHLIGHTS = {
  FmcViewChoice = "Constant",
  FmcViewHint = "Comment",
  FmcViewLocation = "Special",
  FmcViewMark = "DiagnosticWarn",
  FmcViewPopped = "Removed",
  FmcViewPushed = "Added",
  FmcViewRedex = "Visual",
  FmcViewRule = "Function",
  FmcViewTitle = "Title",
  FmcViewType = "Type",
}

local colours = vim.api.nvim_create_namespace("fmc.view")
local shading = vim.api.nvim_create_namespace("fmc.view.redex")

---@class fmc.Window
---@field id integer
---@field buffer integer
---@field private lines fmc.Line[]
---@field private term_row integer counted from 0
---@field private reduction? fmc.Reduction
local Window = {}
Window.__index = Window

---@return fmc.Window
function Window.open()
  for group, link in pairs(HIGHLIGHTS) do
    vim.api.nvim_set_hl(0, group, { link = link, default = true })
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden, vim.bo[buffer].undolevels = "wipe", -1
  vim.api.nvim_buf_set_name(buffer, "fmc://view")
  local width = math.min(WIDTH, math.floor(vim.o.columns / 2))
  local id = vim.api.nvim_open_win(buffer, false, { split = "right", win = -1, width = width })
  vim.api.nvim_win_call(id, function()
    vim.cmd("setlocal nonumber norelativenumber nolist nospell signcolumn=no foldcolumn=0")
    vim.cmd("setlocal wrap linebreak breakindent winfixwidth winfixbuf scrolloff=4 colorcolumn=")
    vim.cmd("setlocal statusline=Live\\ view")
  end)
  vim.bo[buffer].filetype = "fmcview"
  return setmetatable({ id = id, buffer = buffer, lines = {}, term_row = 0 }, Window)
end

---@param shown fmc.Shown
---@return string
local function title(shown)
  local name = shown.memory and shown.memory.definition
  local text = (name and name .. "  " or "") .. shown.place .. (shown.pinned and "  pinned" or "")
  local warning = shown.problem or shown.stale and "out of date" or ""
  return "%<" .. text:gsub("%%", "%%%%") .. "  %#WarningMsg#" .. warning:gsub("%%", "%%%%")
end

---@param reduction fmc.Reduction
---@param offset integer counts code points
---@return integer
local function column_of(reduction, offset)
  return vim.str_byteindex(reduction.term, "utf-32", offset)
end

---@param reduction? fmc.Reduction
---@return integer
local function steps(reduction)
  return reduction and #reduction.history or 0
end

---@param shown fmc.Shown
function Window:draw(shown)
  if not vim.api.nvim_win_is_valid(self.id) then
    return
  end
  local was_on_redex = self:line().redex ~= nil or self:line().is_term
  local has_stepped = steps(shown.reduction) ~= steps(self.reduction)
  self.lines = layout.lines(shown, vim.api.nvim_win_get_width(self.id))
  self.reduction = shown.reduction
  vim.wo[self.id].winbar = title(shown)

  local texts, spans = {}, {}
  for row, line in ipairs(self.lines) do
    local text = ""
    for _, chunk in ipairs(line.chunks) do
      if chunk[2] then
        table.insert(spans, { row - 1, #text, #text + #chunk[1], chunk[2] })
      end
      text = text .. chunk[1]
    end
    texts[row] = text:gsub(" +$", "")
    self.term_row = line.is_term and row - 1 or self.term_row
  end
  vim.bo[self.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(self.buffer, 0, -1, true, texts)
  vim.bo[self.buffer].modifiable = false

  vim.api.nvim_buf_clear_namespace(self.buffer, colours, 0, -1)
  for _, span in ipairs(spans) do
    local row, from, to, group = unpack(span)
    local mark = { end_col = to, hl_group = shown.stale and "FmcViewHint" or group, strict = false }
    vim.api.nvim_buf_set_extmark(self.buffer, colours, row, from, mark)
  end
  self:number_redexes()
  if was_on_redex or has_stepped then
    self:go_to_first_redex()
  end
  self:shade()
end

---@private
function Window:number_redexes()
  local reduction = self.reduction
  if not reduction then
    return
  end
  for i, redex in ipairs(reduction.redexes) do
    local number = tostring(i):gsub("%d", function(digit)
      return SUPERSCRIPTS[digit:byte() - ("0"):byte() + 1]
    end)
    local mark = { virt_text = { { number, "FmcViewMark" } }, virt_text_pos = "inline" }
    local column = column_of(reduction, redex.mark)
    vim.api.nvim_buf_set_extmark(self.buffer, colours, self.term_row, column, mark)
  end
end

---Puts the cursor where Enter takes the next step.
function Window:go_to_first_redex()
  for row, line in ipairs(self.lines) do
    if line.is_term or line.redex == 1 then
      vim.api.nvim_win_set_cursor(self.id, { row, 0 })
    end
  end
end

---The line that the cursor is on.
---@return fmc.Line
function Window:line()
  return self.lines[vim.fn.line(".", self.id)] or { chunks = {} }
end

---Shades, in the term, the redex whose line the cursor is on.
function Window:shade()
  vim.api.nvim_buf_clear_namespace(self.buffer, shading, 0, -1)
  local reduction, index = self.reduction, self:line().redex
  local redex = reduction and index and reduction.redexes[index]
  if reduction and redex then
    local mark = { end_col = column_of(reduction, redex["end"]), hl_group = "FmcViewRedex" }
    local column = column_of(reduction, redex.start)
    vim.api.nvim_buf_set_extmark(self.buffer, shading, self.term_row, column, mark)
  end
end

return Window
