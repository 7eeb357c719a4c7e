-- Indentation. Column 1 starts an item, so a line moves there or away only where that is certain.
-- editors/shared/indent.ts has the same rules, and tests/editors/typed.fmc tests both.

local M = {}

local KEEP = -1
-- An item is not searched further back than this, so that typing stays quick in a huge one.
local MAX_LINES = 500

---The keyword that each later clause lines up with.
---@type table<string, string?>
local OWNERS = { ["else"] = "if", catch = "try", finally = "try", ["while"] = "do" }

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
    return text:match("^#%l") ~= nil
  end
  return name == "type"
    or name == "import"
    or name == "data" and rest:match("^%u") ~= nil
    or name == "stream" and rest:match("^[%w_'\128-\255]+%s*:") ~= nil
    or rest:match("^:[^=]") ~= nil
    or rest:gsub("^%b()%s*", ""):match("^=[^=>]") ~= nil
end

---Goes back from the start of line `lnum`, over whole brackets, to the first token that is
---`wanted` or opens a bracket.
---@param lnum integer
---@param wanted? string
---@return integer? line
---@return string? token
local function look_back(lnum, wanted)
  local closed, elses = 0, 0
  for above = lnum - 1, math.max(lnum - MAX_LINES, 1), -1 do
    local text = code(above)
    for reversed in text:gsub("[][(){}]", " %0 "):gsub("[;,]", " "):reverse():gmatch("%S+") do
      local token = reversed:reverse()
      closed = closed + (token:match("^[])}]") and 1 or token:match("^[[({]") and -1 or 0)
      if closed < 0 or closed == 0 and token == wanted and elses == 0 then
        return above, token
      elseif closed == 0 and wanted == "if" then
        elses = elses + (token == "else" and 1 or token == "if" and -1 or 0)
      end
    end
    if starts_item(text) then
      break
    end
  end
  return nil, nil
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
  local head = " " .. text:gsub("%b()$", "")
  return vim.tbl_contains({ "then", "else", "do", "try", "finally" }, word)
    or head:match("[^%w_']catch%s+%u[%w_']*$") ~= nil
    or head:match("[^%w_']fun$") ~= nil
    or text:match("[-=]>$") ~= nil
    or text:match("[^<>=!][=:]$") ~= nil
end

---Whether a line goes on with the expression above it: a `.`, or in a block an operator.
---@param text string
---@param in_block boolean
---@return boolean
local function continues(text, in_block)
  local first = text:match("^%s*(%S+)%s") or ""
  return text:match("^%s*%.") ~= nil
    or in_block and (first == "and" or first == "or" or first:match("^[-+*/%%]+$") ~= nil)
end

---@param lnum integer
---@return integer
function M.of(lnum)
  local previous = previous_code(lnum)
  if previous == 0 or starts_item(code(lnum)) then
    return 0
  end
  local text, above, step = vim.trim(code(lnum)), code(previous), vim.fn.shiftwidth()
  local bracket, opener = look_back(lnum)
  if bracket and text:match("^[])}]") then
    return vim.fn.indent(bracket)
  elseif opens_body(above) then
    return vim.fn.indent(previous) + step
  end
  if not above:match("[;,[({]$") then
    local owner = OWNERS[text:match("^[%w_']*") or ""]
    local line, found = look_back(lnum, owner)
    if line and owner and found == owner then
      return vim.fn.indent(line) + (line == bracket and step or 0)
    elseif continues(text .. " ", opener == "{") then
      return vim.fn.indent(previous) + (continues(above, opener == "{") and 0 or step)
    end
  end
  if bracket then
    return vim.fn.indent(bracket) + step
  elseif starts_item(text) then
    return 0
  elseif text:match("^[;+^|]") or above:match("[;.|]$") then
    return step
  elseif line_at(lnum):match("%S") then
    return KEEP
  end
  -- A new line goes on as the one above it, and after a blank one starts an item.
  return line_at(lnum - 1):match("%S") and vim.fn.indent(lnum - 1) or 0
end

return M
