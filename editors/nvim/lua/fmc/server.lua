-- The life of the language server.

local M = {}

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

---The client of the current buffer, once it is ready.
---@return vim.lsp.Client?
function M.client()
  return vim.lsp.get_clients({ name = "fmc", bufnr = 0 })[1]
end

---@param client vim.lsp.Client
---@return 'utf-8'|'utf-16'|'utf-32'
function M.encoding(client)
  return client.offset_encoding --[[@as 'utf-8'|'utf-16'|'utf-32']]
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
