-- Drives a second Neovim that runs in a terminal of this one: keys go in, and the screen comes out.
-- It has a home folder of its own, with the plugin installed there and no configuration.

local PATIENCE_MS = math.floor(1000 * (tonumber(vim.env.FMC_PATIENCE) or 60))
local root = vim.fs.abspath(assert(arg[0])):gsub("/tests/editors/.*$", "")

---@class Editor
---@field home string
---@field private job integer
---@field private terminal integer
---@field private channel integer
local Editor = {}
Editor.__index = Editor

Editor.root = root
Editor.server = vim.fs.abspath(assert(vim.env.FMC_SERVER, "FMC_SERVER must name the fmc program"))

-- Neovim answers a terminal's questions about colours even after its program has ended, and fails.
vim.api.nvim_clear_autocmds({ group = "nvim.terminal", event = "TermRequest" })

---@type Editor[]
local running = {}

---Waits until `look` gives `expected`.
---@param expected any
---@param look fun(): any
function Editor.expect(expected, look)
  local seen
  local ok = vim.wait(PATIENCE_MS, function()
    seen = look()
    return vim.deep_equal(seen, expected)
  end, 20)
  assert(ok, ("expected %s\nbut saw  %s"):format(vim.inspect(expected), vim.inspect(seen)))
end

---@class Options
---@field init? string Lua for the user's init.lua
---@field files? table<string, string> other files, by name
---@field links? table<string, string> symbolic links, by name
---@field name? string of the file, if not test.fmc
---@field no_server? boolean leave the server off the PATH
---@field no_plugin? boolean leave it to `init` to load the plugin
---@field detached? boolean do not wait for the server

---Opens `text` as a file, and waits for the server.
---@param text string
---@param options? Options
---@return Editor
function Editor.open(text, options)
  options = options or {}
  local home = vim.fn.tempname()
  local self = setmetatable({ home = home }, Editor)
  local file = options.name or "test.fmc"
  self:write(file, text)
  for name, contents in pairs(options.files or {}) do
    self:write(name, contents)
  end
  for name, target in pairs(options.links or {}) do
    self:link(name, target)
  end
  self:write(".config/nvim/init.lua", options.init or "")
  if not options.no_plugin then
    self:link(".local/share/nvim/site/pack/fmc/start/fmc", root .. "/editors/nvim")
  end
  if not options.no_server then
    self:link("bin/fmc", Editor.server)
  end

  vim.o.columns, vim.o.lines = 120, 44
  self.terminal = vim.api.nvim_create_buf(false, true)
  local size = { relative = "editor", row = 0, col = 0, width = 120, height = 42 }
  vim.api.nvim_open_win(self.terminal, true, size)
  local socket = home .. "/socket"
  self.job = vim.fn.jobstart({ vim.v.progpath, "-n", "--listen", socket, file }, {
    term = true,
    cwd = home,
    clear_env = true,
    env = { HOME = home, PATH = home .. "/bin", LANG = "C.UTF-8" },
  })
  table.insert(running, self)

  Editor.expect(true, function()
    local connected, channel = pcall(vim.fn.sockconnect, "pipe", socket, { rpc = true })
    self.channel = channel --[[@as integer]]
    return connected
  end)
  self:expect_lua(1, "vim.v.vim_did_enter")
  if not (options.no_server or options.detached) then
    self:expect_lua("fmc: ready", "require('fmc').status()")
  end
  return self
end

---@private
---@param name string
---@return string path in the home folder, whose parent exists
function Editor:place(name)
  local path = vim.fs.joinpath(self.home, name)
  vim.fn.mkdir(vim.fs.dirname(path), "p")
  return path
end

---@param name string
---@param text string
function Editor:write(name, text)
  vim.fn.writefile(vim.split(text, "\n"), self:place(name))
end

---@param name string
---@return string
function Editor:read(name)
  local path = vim.fs.joinpath(self.home, name)
  return vim.fn.filereadable(path) == 1 and table.concat(vim.fn.readfile(path), "\n") or "no file"
end

---@param name string
---@param text string
function Editor:expect_file(name, text)
  Editor.expect(text, function()
    return self:read(name)
  end)
end

---@param name string
---@param target string
function Editor:link(name, target)
  assert((vim.uv --[[@as table]]).fs_symlink(target, self:place(name)))
end

---@param keys string as in a mapping
function Editor:type(keys)
  vim.rpcrequest(self.channel, "nvim_input", keys)
end

---Types text in Insert mode, each key after the editor has dealt with the one before.
---@param text string
function Editor:type_slowly(text)
  for key in text:gmatch("[%z\1-\127\194-\244][\128-\191]*") do
    self:type(key == "\n" and "<CR>" or key == "<" and "<lt>" or key)
    self:expect_lua(0, "vim.fn.getchar(1)")
  end
end

---Types a search for `text`, which puts the cursor on its first occurrence.
---@param text string
function Editor:go_to(text)
  self:type("G$/\\V" .. text:gsub("[/\\]", "\\%0"):gsub("<", "<lt>") .. "<CR>:nohlsearch<CR>")
end

---@private
---@return boolean
function Editor:is_at_prompt()
  local mode = vim.rpcrequest(self.channel, "nvim_get_mode") --[[@as { blocking: boolean }]]
  return mode.blocking
end

local ANSWER = [[
local channel, number, expression = ...
local ok, value = pcall(assert(loadstring("return " .. expression)))
vim.rpcnotify(channel, "nvim_set_var", "answer", { number = number, ok = ok, value = value })
]]
local questions = 0

---The value of a Lua expression; nil while the editor is at a prompt, where it does not answer.
---A request would hang for ever if a prompt came up before it was read, so this sends none.
---@param expression string
---@return any
function Editor:lua(expression)
  if self:is_at_prompt() then
    return nil
  end
  questions = questions + 1
  local way_back = vim.tbl_get(vim.rpcrequest(self.channel, "nvim_get_api_info") or {}, 1)
  vim.rpcnotify(self.channel, "nvim_exec_lua", ANSWER, { way_back, questions, expression })
  ---@return boolean
  local function is_answered()
    return vim.g.answer ~= nil and vim.g.answer.number == questions
  end
  vim.wait(PATIENCE_MS, function()
    return is_answered() or self:is_at_prompt()
  end, 2)
  if not is_answered() then
    return nil
  end
  assert(vim.g.answer.ok, vim.g.answer.value)
  return vim.g.answer.value
end

---@param expected any
---@param expression string
function Editor:expect_lua(expected, expression)
  Editor.expect(expected, function()
    return self:lua(expression)
  end)
end

---@param text string
function Editor:expect_text(text)
  self:expect_lua(text, "table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\\n')")
end

---@param expected string[] each as `code: the text that is underlined`
function Editor:expect_diagnostics(expected)
  self:expect_lua(
    expected,
    [[vim.tbl_map(function(d)
      local lines = vim.api.nvim_buf_get_text(0, d.lnum, d.col, d.end_lnum, d.end_col, {})
      return d.code .. ': ' .. lines[1]
    end, vim.diagnostic.get(0))]]
  )
end

---@return string
function Editor:screen()
  local lines = vim.api.nvim_buf_get_lines(self.terminal, 0, -1, true)
  return (table.concat(lines, "\n"):gsub(" +\n", "\n"))
end

---Waits until `text` is on the screen.
---@param text string
function Editor:see(text)
  Editor.expect(text, function()
    return self:screen():find(text, 1, true) and text
  end)
end

---Opens the menu of code actions, and picks the first whose title matches.
---@param pattern string
function Editor:pick_action(pattern)
  self:type("gra")
  self:see("Type number and <Enter>")
  local number = self:screen():match("\n(%d+): [^\n]*" .. pattern)
  self:type(assert(number, "no action matches " .. pattern) .. "<CR>")
end

---@param number integer of the lens on the cursor's line
function Editor:run_lens(number)
  self:type("\\x")
  self:see("Type number and <Enter>")
  self:type(number .. "<CR>")
end

---@return string
function Editor.all_screens()
  return table.concat(vim.tbl_map(Editor.screen, running), "\n")
end

function Editor.close_all()
  for _, editor in ipairs(running) do
    vim.fn.jobstop(editor.job)
    vim.fn.jobwait({ editor.job }, PATIENCE_MS)
  end
  running = {}
end

return Editor
