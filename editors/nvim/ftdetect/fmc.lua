vim.filetype.add({ extension = { fmc = "fmc" } })
