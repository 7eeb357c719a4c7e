if vim.g.loaded_fmc then
  return
end
vim.g.loaded_fmc = true

-- An older Neovim still gets colours and indentation, and `:checkhealth fmc` says why no more.
if vim.fn.has("nvim-0.11") == 1 then
  vim.lsp.enable("fmc")
  local group = vim.api.nvim_create_augroup("fmc", {})
  -- Not `on_attach`, which a user's own would replace.
  vim.api.nvim_create_autocmd("LspAttach", {
    group = group,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == "fmc" then
        require("fmc.edits").guard(client)
        require("fmc.files").add_root(client, event.buf)
        require("fmc.lenses").follow(event.buf)
      end
    end,
  })
  vim.api.nvim_create_autocmd("BufFilePre", {
    group = group,
    callback = function(event)
      if vim.bo[event.buf].filetype == "fmc" then
        require("fmc.files").reopen_after_renaming(event.buf)
      end
    end,
  })
end
