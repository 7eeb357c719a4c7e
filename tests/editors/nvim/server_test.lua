local Editor = require("editor")

return {
  ["is healthy with no configuration"] = function()
    local editor = Editor.open("main = *")
    editor:type(":checkhealth fmc<CR>")
    editor:see("OK fmc 0.")
    editor:see("The server is running for 1 file")
  end,

  ["when missing, says what to do, and starts once that is done"] = function()
    local editor = Editor.open("main = nowhere", { no_server = true })
    editor:see("The FMC server `fmc` was not found. See :checkhealth fmc")
    editor:expect_lua("fmc: not found", "require('fmc').status()")
    editor:type(":checkhealth fmc<CR>")
    editor:see("Run `cargo xtask install`")
    editor:link(".cargo/bin/fmc", Editor.server)
    editor:type(":tabclose<CR>:FmcRestart<CR>")
    editor:expect_diagnostics({ "unbound: nowhere" })
  end,

  ["can be named in the configuration"] = function()
    local init = ("vim.lsp.config('fmc', { cmd = { %q, 'lsp' } })"):format(Editor.server)
    local editor = Editor.open("main = nowhere", { no_server = true, init = init })
    editor:expect_diagnostics({ "unbound: nowhere" })
  end,

  ["a restart replaces it, and the new one sees unsaved text"] = function()
    local editor = Editor.open("main = *")
    editor:type("A.nowhere<Esc>:FmcRestart<CR>")
    editor:expect_lua({ 2 }, "vim.tbl_map(function(c) return c.id end, vim.lsp.get_clients())")
    editor:expect_diagnostics({ "unbound: nowhere" })
  end,
}
