-- A stand-in takes the place of nvim-dap, and the adapter that it is given is really started.

local Editor = require("editor")

local STAND_IN = [[
package.loaded.dap = { adapters = {}, configurations = {}, listeners = vim.defaulttable() }
]]

---@param command string
---@param arguments table
---@return string
local function request(command, arguments)
  local message = { seq = 1, type = "request", command = command, arguments = arguments }
  local body = vim.json.encode(message)
  return ("Content-Length: %d\r\n\r\n%s"):format(#body, body)
end

---Launches as nvim-dap would, takes one step, and gives the stack trace there.
---@param editor Editor
---@return table
local function trace_after_a_step(editor)
  local launch = editor:lua("require('dap').configurations.fmc[1]")
  launch.program = launch.program:gsub("${file}", editor.home .. "/test.fmc")
  local adapter = editor:lua([[(function(found)
    require('dap').adapters.fmc(function(adapter) found = adapter end)
    return { vim.fn.exepath(found.command), unpack(found.args) }
  end)()]])

  local heard = ""
  local process = vim.system(adapter, {
    stdin = true,
    stdout = function(_, data)
      heard = heard .. (data or "")
    end,
  })
  ---@param requests string
  ---@param pattern string
  local function send_until(requests, pattern)
    process:write(requests)
    Editor.expect(true, function()
      return heard:find(pattern) ~= nil or heard
    end)
  end
  local start = request("initialize", { adapterID = "fmc" }) .. request("launch", launch)
  send_until(start .. request("configurationDone", vim.empty_dict()), '"reason":"entry"')
  send_until(request("stepIn", { threadId = 1 }), '"reason":"step"')
  send_until(request("stackTrace", { threadId = 1 }), "totalFrames")
  process:write(nil)
  process:wait()
  local frames = assert(heard:match('"stackFrames":(%b[])'))
  return { stackFrames = vim.json.decode(frames) }
end

local SHADED = [[vim.tbl_map(function(mark)
  return vim.api.nvim_buf_get_text(0, mark[2], mark[3], mark[4].end_row, mark[4].end_col, {})[1]
end, vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_create_namespace('fmc.dap'), 0, -1, {
  details = true,
}))]]

return {
  ["registers an adapter that starts, and shades the subterm that runs next"] = function()
    local editor = Editor.open('main = ["𝔼"].<x>.[x]out -- greet', { init = STAND_IN })
    local trace = trace_after_a_step(editor)
    local arguments = "{ config = { type = 'fmc' } }, nil, " .. vim.inspect(trace)
    editor:lua(("require('dap').listeners.after.stackTrace.fmc(%s)"):format(arguments))
    editor:expect_lua({ "<x>.[x]out" }, SHADED)
    editor:lua("require('dap').listeners.before.continue.fmc()")
    editor:expect_lua({}, SHADED)
  end,

  ["keeps the user's own configurations"] = function()
    local init = STAND_IN .. "require('dap').configurations.fmc = { { name = 'mine' } }"
    local editor = Editor.open("main = *", { init = init })
    editor:expect_lua({ { name = "mine" } }, "require('dap').configurations.fmc")
  end,
}
