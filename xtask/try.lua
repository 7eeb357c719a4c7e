-- The whole configuration of the Neovim that `cargo xtask try` opens.

vim.opt.runtimepath:prepend(vim.env.FMC_PLUGIN)
vim.lsp.config("fmc", { cmd = { vim.env.FMC_SERVER, "lsp" } })

-- The rest is taste, which the plugin leaves to its users.
vim.o.number = true
vim.o.signcolumn = "yes"
vim.o.swapfile = false
vim.o.winborder = "rounded"
vim.o.statusline = " %t %m%=K type   gra actions   \\r reduce   \\u unroll   :q! quit"
  .. "%=%{v:lua.require'fmc'.status()} "
vim.diagnostic.config({ virtual_lines = true, severity_sort = true })
