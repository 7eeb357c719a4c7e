-- `:checkhealth fmc`

local server = require("fmc.server")

local M = {}

---@param program string
local function check_program(program)
  local ran, version = pcall(function()
    return vim.trim(vim.system({ program, "--version" }):wait(30000).stdout or "")
  end)
  local path = vim.fn.exepath(program)
  if ran and vim.startswith(version, "fmc ") then
    vim.health.ok(("%s at %s"):format(version, path))
  else
    vim.health.error(path .. " is not the FMC server, or does not run here.", server.advice)
  end
end

function M.check()
  vim.health.start("fmc")
  if vim.fn.has("nvim-0.11") == 0 then
    vim.health.error("The FMC server needs Neovim 0.11 or later.", "Upgrade Neovim.")
    return
  end
  vim.health.ok("Neovim is 0.11 or later")

  local problem, program = server.problem(), server.program()
  if problem then
    vim.health.error(problem, server.advice)
  elseif program then
    check_program(program)
  end

  local client = vim.lsp.get_clients({ name = "fmc" })[1]
  if client then
    local files = vim.tbl_count(client.attached_buffers)
    vim.health.ok(("The server is running for %d file%s"):format(files, files == 1 and "" or "s"))
  elseif not problem then
    vim.health.info("The server is not running. Open an .fmc file, or use :FmcRestart in one.")
  end
  vim.health.info("Log: " .. vim.lsp.log.get_filename())
end

return M
