if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = "-- %s"
vim.bo.comments = ":--"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = 2
vim.bo.suffixesadd = ".fmc"
vim.cmd("setlocal iskeyword+=' formatoptions-=t formatoptions+=cql")

local undo = {
  "setlocal commentstring< comments< expandtab< shiftwidth< softtabstop< suffixesadd<",
  "setlocal iskeyword< formatoptions<",
}

if vim.fn.has("nvim-0.11") == 1 then
  local fmc = require("fmc")
  local commands = {
    { name = "FmcReduce", run = fmc.reduce, key = "<LocalLeader>r", desc = "Reduce here" },
    { name = "FmcUnroll", run = fmc.unroll, key = "<LocalLeader>u", desc = "Unroll here" },
    { name = "FmcView", run = fmc.view, key = "<LocalLeader>v", desc = "Show the live view" },
    { name = "FmcDerive", run = fmc.derive, key = "<LocalLeader>d", desc = "Show the derivation" },
    { name = "FmcRun", run = fmc.run, key = "<LocalLeader>x", desc = "Run a lens" },
    { name = "FmcRestart", run = fmc.restart, desc = "Restart the FMC server" },
  }
  for _, command in ipairs(commands) do
    vim.api.nvim_buf_create_user_command(0, command.name, command.run, { desc = command.desc })
    table.insert(undo, "silent! delcommand -buffer " .. command.name)
    for _, mode in ipairs({ "n", "x" }) do
      -- A key that the user has mapped stays theirs.
      if command.key and not vim.g.no_fmc_maps and vim.fn.maparg(command.key, mode) == "" then
        vim.keymap.set(mode, command.key, command.run, { buffer = true, desc = command.desc })
        table.insert(undo, ("execute 'silent! %sunmap <buffer> %s'"):format(mode, command.key))
      end
    end
  end
  vim.api.nvim_buf_create_user_command(0, "FmcMove", function(command)
    fmc.move(command.args)
  end, { nargs = 1, complete = "file", desc = "Move this file, and mend the imports" })
  table.insert(undo, "silent! delcommand -buffer FmcMove")
  require("fmc.files").name_if_new(vim.api.nvim_get_current_buf())
  require("fmc.server").warn_if_missing()
  require("fmc.dap").register()
end

vim.b.undo_ftplugin = table.concat(undo, " | ")
