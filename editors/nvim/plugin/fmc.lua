if vim.g.loaded_fmc then
  return
end
vim.g.loaded_fmc = true

-- An older Neovim still gets colours and indentation, and `:checkhealth fmc` says why no more.
if vim.fn.has("nvim-0.11") == 1 then
  vim.lsp.enable("fmc")
  -- Not `on_attach`, which a user's own would replace.
  vim.api.nvim_create_autocmd("LspAttach", {
    group = vim.api.nvim_create_augroup("fmc", {}),
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == "fmc" then
        require("fmc.lenses").follow(event.buf)
      end
    end,
  })
end
