if vim.g.loaded_fmc then
  return
end
vim.g.loaded_fmc = true

-- An older Neovim still gets colours and indentation, and `:checkhealth fmc` says why no more.
if vim.fn.has("nvim-0.11") == 1 then
  vim.lsp.enable("fmc")
end
