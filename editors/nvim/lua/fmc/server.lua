-- Finding, asking and restarting the language server.

local M = {}

local TIMEOUT_MS = 10000

M.advice = "Run `cargo xtask install` in a checkout of fmc, or name the program with "
  .. "vim.lsp.config('fmc', { cmd = { '/path/to/fmc', 'lsp' } })"

---`fmc` on the PATH, or else where Cargo installs it: a desktop session's PATH often lacks that.
---@return string
function M.default_program()
  local installed = vim.fs.joinpath(vim.env.CARGO_HOME or vim.fs.normalize("~/.cargo"), "bin/fmc")
  if vim.fn.executable("fmc") == 0 and vim.fn.executable(installed) == 1 then
    return installed
  end
  return "fmc"
end

---The program that is configured; nil if the user starts the server with a function.
---@return string?
function M.program()
  local cmd = vim.tbl_get(vim.lsp.config --[[@as table]], "fmc", "cmd")
  return type(cmd) == "table" and cmd[1] or nil
end

---What is wrong, if the server cannot be started.
---@return string?
function M.problem()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    return ("The FMC server `%s` was not found."):format(program)
  end
  return nil
end

---Neovim itself only writes a line to its log when a server is missing.
function M.warn_if_missing()
  local problem = M.problem()
  if problem then
    vim.schedule(function()
      vim.notify_once(problem .. " See :checkhealth fmc", vim.log.levels.WARN)
    end)
  end
end

---The client of a buffer, by default the current one, once it is ready.
---@param buffer? integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = "fmc", bufnr = buffer or 0 })[1]
end

---@return vim.lsp.Client?
function M.client_or_warn()
  local client = M.client()
  if not client then
    vim.notify("The FMC server is not running. See :checkhealth fmc", vim.log.levels.WARN)
  end
  return client
end

---@param client vim.lsp.Client
---@return 'utf-8'|'utf-16'|'utf-32'
function M.encoding(client)
  return client.offset_encoding --[[@as 'utf-8'|'utf-16'|'utf-32']]
end

---A mark counts columns from 0, and an empty line has no column.
---@param position [integer, integer, integer] as from `getpos`
---@return [integer, integer]
local function as_mark(position)
  return { position[2], position[3] > 0 and position[3] - 1 or 0 }
end

---@return boolean
local function is_selecting()
  return vim.fn.mode():match("^[vV\22]") ~= nil
end

function M.end_selection()
  if is_selecting() then
    vim.cmd.normal({ vim.keycode("<Esc>"), bang = true })
  end
end

---The selection in a window, or else its cursor.
---@param window integer
---@param encoding 'utf-8'|'utf-16'|'utf-32'
---@return { textDocument: lsp.TextDocumentIdentifier, range: lsp.Range }
function M.here(window, encoding)
  if window ~= vim.api.nvim_get_current_win() or not is_selecting() then
    return vim.lsp.util.make_range_params(window, encoding)
  end
  local mode = vim.fn.mode()
  local lines = vim.fn.getregionpos(vim.fn.getpos("v"), vim.fn.getpos("."), { type = mode })
  local first, last = vim.tbl_get(lines, 1, 1), vim.tbl_get(lines, #lines, 2)
  return vim.lsp.util.make_given_range_params(as_mark(first), as_mark(last), 0, encoding)
end

---An answer without its null fields, which Neovim 0.12 decodes as `vim.NIL`, a true value.
---@param value any
---@return any
function M.without_nulls(value)
  if type(value) == "table" then
    for key, field in pairs(value) do
      -- Neovim needs the null version of a file in an edit.
      if key ~= "version" then
        value[key] = M.without_nulls(field)
      end
    end
  end
  if value == vim.NIL then
    return nil
  end
  return value
end

---Waits for the answer, so that keys typed ahead act on its result, and macros work.
---@param client vim.lsp.Client
---@param method string
---@param params table
---@param buffer? integer
---@return any
function M.ask(client, method, params, buffer)
  local reply, failure = client:request_sync(method, params, TIMEOUT_MS, buffer or 0)
  if not reply or reply.err then
    error(reply and reply.err and reply.err.message or failure or "no answer", 0)
  end
  return M.without_nulls(reply.result)
end

---Changes some settings of the section `fmc`, for the running server and for later ones.
---@param settings table
function M.configure(settings)
  vim.lsp.config("fmc", { settings = { fmc = settings } })
  for _, client in ipairs(vim.lsp.get_clients({ name = "fmc" })) do
    client.settings = vim.tbl_deep_extend("force", client.settings, { fmc = settings })
    client:notify("workspace/didChangeConfiguration", { settings = client.settings })
  end
end

function M.restart()
  -- Setting nothing makes Neovim read lsp/fmc.lua again, which finds a newly installed program.
  vim.lsp.config("fmc", {})
  local problem = M.problem()
  if problem then
    vim.notify(problem .. " " .. M.advice, vim.log.levels.ERROR)
    return
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = "fmc" })) do
    client:stop()
    if not vim.wait(2000, function()
      return vim.lsp.get_client_by_id(client.id) == nil
    end) then
      client:stop(true)
    end
  end
  -- This starts it for the buffers that are open.
  vim.lsp.enable("fmc")
end

---An item for the status line; empty outside FMC buffers.
---@return string
function M.status()
  if vim.bo.filetype ~= "fmc" then
    return ""
  end
  return M.client() and "fmc: ready" or M.problem() and "fmc: not found" or "fmc: not running"
end

return M
