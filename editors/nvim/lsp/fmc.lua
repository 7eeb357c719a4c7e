---@type vim.lsp.Config
return {
  cmd = { require("fmc.server").default_program(), "lsp" },
  filetypes = { "fmc" },
  -- No root markers: imports are relative to their file, so one server does for all files.
}
