-- Lays the live view out as lines of highlighted text.

local M = {}

-- A longer history shows its start and its latest steps.
local HISTORY = 6
local KEYS = {
  "1-9,Enter=step n=normalise",
  "u=back r=reset w=write p=pin",
  "y=yank x=yank-LaTeX q=close",
}

---@alias fmc.Chunk [string, string?] a text and its highlight group

---@class fmc.Line
---@field chunks fmc.Chunk[]
---@field redex? integer which redex the line offers, counted from 1
---@field range? lsp.Range where in the file the line leads
---@field is_term? boolean

---@param lines fmc.Line[]
---@param ... fmc.Chunk
---@return fmc.Line
local function add(lines, ...)
  local line = { chunks = { ... } }
  table.insert(lines, line)
  return line
end

---@param text string
---@param width integer
---@return string
local function cut(text, width)
  local long = vim.fn.strchars(text) > width
  return long and vim.fn.strcharpart(text, 0, math.max(width - 1, 8)) .. "…" or text
end

---A stack from the bottom up: its name, a rule, and its cells, all of one width.
---@param stack fmc.Stack
---@param room integer
---@return fmc.Chunk[]
local function column(stack, room)
  ---@param sign string
  ---@param type string
  ---@return string
  local function cell(sign, type)
    return sign .. " " .. cut(type, room - 4)
  end
  local name = stack.location == "λ" and "λ main" or stack.location
  ---@type fmc.Chunk[]
  local cells = { { "  " .. name, "FmcViewLocation" } }
  for _, type in ipairs(stack.kept) do
    table.insert(cells, { cell(" ", type), "FmcViewType" })
  end
  for _, type in ipairs(stack.pushed) do
    table.insert(cells, { cell("+", type), "FmcViewPushed" })
  end
  if #cells == 1 then
    table.insert(cells, { "  empty", "FmcViewHint" })
  end
  for _, type in ipairs(stack.popped) do
    table.insert(cells, { cell("-", type), "FmcViewPopped" })
  end
  local width = 0
  for _, chunk in ipairs(cells) do
    width = math.max(width, vim.fn.strdisplaywidth(chunk[1]) + 2)
  end
  table.insert(cells, 2, { ("─"):rep(width), "FmcViewHint" })
  return cells
end

---@param cells fmc.Chunk[] a column, which is as wide as its rule
---@return integer
local function width_of(cells)
  return vim.fn.strdisplaywidth(vim.tbl_get(cells, 2, 1))
end

---@param lines fmc.Line[]
---@param columns fmc.Chunk[][]
local function add_columns(lines, columns)
  -- At least three cells high, so that what is below seldom moves with the cursor.
  local height = math.max(5, unpack(vim.tbl_map(vim.tbl_count, columns)))
  for row = height, 1, -1 do
    local line = add(lines)
    for _, cells in ipairs(columns) do
      local chunk = cells[row] or { "" }
      local gap = width_of(cells) - vim.fn.strdisplaywidth(chunk[1]) + 2
      vim.list_extend(line.chunks, { chunk, { (" "):rep(gap) } })
    end
  end
end

---As many columns side by side as fit, and the rest below: a wrapped line would tear them.
---@param lines fmc.Line[]
---@param stacks fmc.Stack[]
---@param width integer
local function add_stacks(lines, stacks, width)
  local columns, used = {}, 0
  for _, stack in ipairs(stacks) do
    local cells = column(stack, width)
    local needed = width_of(cells)
    if used > 0 and used + needed > width then
      add_columns(lines, columns)
      columns, used = {}, 0
    end
    table.insert(columns, cells)
    used = used + needed + 2
  end
  add_columns(lines, columns)
end

---@param lines fmc.Line[]
---@param memory fmc.Memory
---@param width integer
local function add_memory(lines, memory, width)
  if memory.stacks then
    add_stacks(lines, memory.stacks, width)
  else
    add(lines, { "No run gets here.", "FmcViewHint" })
  end
  if memory.base then
    add(lines, { "On top of an unknown memory, " .. memory.base, "FmcViewHint" })
  end
  if #memory.choices > 0 then
    add(lines)
    add(lines, { "Choices that can still arise", "FmcViewHint" })
  end
  for _, each in ipairs(memory.choices) do
    local fate = each.caught and "is caught" or "leaves " .. (memory.definition or "the term")
    add(lines, { "  " .. each.choice, "FmcViewChoice" }, { " " .. fate, "FmcViewHint" })
  end
  if #memory.cases > 0 then
    add(lines, { "Cases that wait", "FmcViewHint" })
  end
  for _, case in ipairs(memory.cases) do
    local where = ("  line %d"):format(case.range.start.line + 1)
    local text = cut(case.text, width - #where - 2)
    add(lines, { "  " .. text }, { where, "FmcViewHint" }).range = case.range
  end
end

---@param lines fmc.Line[]
---@param reduction fmc.Reduction
---@param width integer
local function add_reduction(lines, reduction, width)
  local hidden = #reduction.history - HISTORY
  for i, step in ipairs(reduction.history) do
    if hidden < 2 or i == 1 or i > hidden + 1 then
      add(lines, { step.term, "FmcViewHint" })
      add(lines, { "  ↓ " .. step.rule, "FmcViewRule" })
    elseif i == 2 then
      add(lines, { ("  ⋮ %d more steps"):format(hidden), "FmcViewHint" })
    end
  end
  add(lines, { reduction.term }).is_term = true
  add(lines)
  if reduction.note then
    add(lines, { reduction.note, "FmcViewHint" })
  end
  for i, redex in ipairs(reduction.redexes) do
    local rule = { (" %-14s "):format(redex.rule), "FmcViewRule" }
    local text = cut(redex.text, width - #rule[1] - 2)
    add(lines, { ("%2d"):format(i), "FmcViewMark" }, rule, { text }).redex = i
  end
end

---@param shown fmc.Shown
---@param width integer of the window
---@return fmc.Line[]
function M.lines(shown, width)
  local lines, memory, reduction = {}, shown.memory, shown.reduction
  local step = memory and memory.step
  add(lines, { "Memory", "FmcViewTitle" }, { step and " after " or "", "FmcViewHint" }, {
    step and step.text or "",
  })
  if memory then
    add_memory(lines, memory, width)
  else
    add(lines, { "There is no typed term at the cursor.", "FmcViewHint" })
  end

  add(lines)
  local steps = reduction and #reduction.history or 0
  local count = steps == 0 and "" or (" %d step%s"):format(steps, steps > 1 and "s" or "")
  add(lines, { "Reduction", "FmcViewTitle" }, { count, "FmcViewHint" })
  if reduction then
    add_reduction(lines, reduction, width)
  else
    add(lines, { "There is no term at the cursor.", "FmcViewHint" })
  end

  add(lines)
  add(lines, { "Keys in this window", "FmcViewTitle" })
  for _, row in ipairs(KEYS) do
    local line = add(lines)
    for key, action in row:gmatch("(%S+)=(%S+)") do
      vim.list_extend(line.chunks, { { key, "FmcViewMark" }, { " " .. action .. "  " } })
    end
  end
  return lines
end

return M
