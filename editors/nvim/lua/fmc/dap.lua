-- Tells nvim-dap about the debug adapter, and shades the subterm that runs next.

local server = require("fmc.server")

local M = {}

-- What ends a stop.
local LEAVING = "continue next stepIn stepOut stepBack reverseContinue disconnect event_terminated"

local shading = vim.api.nvim_create_namespace("fmc.dap")

local function clear()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    vim.api.nvim_buf_clear_namespace(buffer, shading, 0, -1)
  end
end

---The adapter counts from 1, in UTF-16.
---@param buffer integer
---@param line integer
---@param column integer
---@return [integer, integer]
local function position(buffer, line, column)
  local text = vim.fn.getbufoneline(buffer, line)
  return { line - 1, vim.str_byteindex(text, "utf-16", column - 1, false) }
end

---@param session { config: { type: string } }
---@param _ any
---@param trace? { stackFrames: table[] }
local function shade(session, _, trace)
  local frame = session.config.type == "fmc" and trace and trace.stackFrames[1]
  local path = frame and vim.tbl_get(frame, "source", "path")
  local span = frame and (frame.subterm or frame)
  if not (span and path and span.endLine) then
    return
  end
  clear()
  local buffer = vim.fn.bufadd(path)
  vim.fn.bufload(buffer)
  local from = position(buffer, span.line, span.column)
  local to = position(buffer, span.endLine, span.endColumn)
  vim.api.nvim_set_hl(0, "FmcDebugTerm", { link = "Visual", default = true })
  vim.hl.range(buffer, shading, "FmcDebugTerm", from, to)
end

---Does nothing without nvim-dap, and keeps what the user has set up for FMC.
function M.register()
  local installed, dap = pcall(require, "dap")
  if not installed then
    return
  end
  dap.adapters.fmc = dap.adapters.fmc
    or function(start)
      local program = server.program() or server.default_program()
      start({ type = "executable", command = program, args = { "dap" } })
    end
  local launch = { type = "fmc", request = "launch", name = "Debug this file" }
  launch.program, launch.stopOnEntry = "${file}", true
  dap.configurations.fmc = dap.configurations.fmc or { launch }

  dap.listeners.after.stackTrace.fmc = shade
  for message in LEAVING:gmatch("%S+") do
    dap.listeners.before[message].fmc = clear
  end
end

return M
