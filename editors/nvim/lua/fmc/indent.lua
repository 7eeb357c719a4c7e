-- Indentation. Column 1 starts an item, so a line moves there or away only where that is certain.

local M = {}

local KEEP = -1
-- An item is not searched further back than this, so that typing stays quick in a huge one.
local MAX_LINES = 500

---@param lnum integer
---@return string
local function line_at(lnum)
  return vim.fn.getline(lnum) --[[@as string]]
end

---A line without its comment, the contents of its quoted text and trailing space.
---@param lnum integer
---@return string
local function code(lnum)
  local line = line_at(lnum):gsub("\\.", ""):gsub('"[^"]*"', '""'):gsub("%-%-.*", "")
  return (line:gsub("%s+$", ""))
end

---@param text string
---@return boolean
local function starts_item(text)
  local name, rest = (text .. " "):match("^([%l_\128-\255][%w_'\128-\255]*)%s*(.*)")
  if not rest then
    return false
  end
  return name == "type"
    or name == "import"
    or rest:match("^:[^=]") ~= nil
    or rest:gsub("^%b()%s*", ""):match("^=[^=>]") ~= nil
end

---The line of the innermost bracket that is open at the start of line `lnum`.
---@param lnum integer
---@return integer?
local function open_bracket(lnum)
  local closed = 0
  for above = lnum - 1, math.max(lnum - MAX_LINES, 1), -1 do
    local text = code(above)
    for bracket in text:reverse():gmatch("[][(){}]") do
      closed = closed + (bracket:match("[])}]") and 1 or -1)
      if closed < 0 then
        return above
      end
    end
    if starts_item(text) then
      break
    end
  end
  return nil
end

---The nearest line above `lnum` that has code, or 0.
---@param lnum integer
---@return integer
local function previous_code(lnum)
  repeat
    lnum = vim.fn.prevnonblank(lnum - 1)
  until lnum == 0 or code(lnum) ~= ""
  return lnum
end

---Whether what follows `text` is the body of something that it began.
---@param text string
---@return boolean
local function opens_body(text)
  local word = text:match("[%w_']+$")
  return vim.tbl_contains({ "then", "else", "do", "try" }, word)
    or text:match("[-=]>$") ~= nil
    or text:match("[^<>=!][=:]$") ~= nil
end

---@param lnum integer
---@return integer
function M.of(lnum)
  local previous = previous_code(lnum)
  if previous == 0 or starts_item(code(lnum)) then
    return 0
  end
  local text, above, step = vim.trim(code(lnum)), code(previous), vim.fn.shiftwidth()
  local bracket = open_bracket(lnum)
  if bracket and text:match("^[])}]") then
    return vim.fn.indent(bracket)
  elseif opens_body(above) then
    return vim.fn.indent(previous) + step
  elseif bracket then
    return vim.fn.indent(bracket) + step
  elseif starts_item(text) then
    return 0
  elseif text:match("^[;.+^]") or above:match("[;.]$") then
    return step
  elseif line_at(lnum):match("%S") then
    return KEEP
  end
  -- A new line goes on as the one above it, and after a blank one starts an item.
  return vim.fn.indent(lnum - 1)
end

return M
