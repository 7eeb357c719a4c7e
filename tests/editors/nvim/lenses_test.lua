local Editor = require("editor")

return {
  ["a run leaves its result in the lens, until the next edit"] = function()
    local editor = Editor.open("main = [6].[7].mul")
    editor:see("▶ Run | Show reduction")
    editor:run_lens(1)
    editor:see("[42] | Show reduction")
    editor:type("<Esc>A.print<Esc>")
    editor:see("print ▶ Run | Show reduction")
  end,

  ["the reduction names each rule"] = function()
    local editor = Editor.open("main = [1].<x>.[x].Err ; Err -> *")
    editor:see("Show reduction")
    editor:run_lens(2)
    editor:see("select")
  end,

  ["settings take effect without a restart"] = function()
    local editor = Editor.open("main = [1].<x>")
    editor:expect_diagnostics({ "unused: x" })
    editor:type(":lua require('fmc').configure({ diagnostics = { ignore = { 'unused' } } })<CR>")
    editor:expect_diagnostics({})
    editor:see("▶ Run | Show reduction")
    editor:type(":lua require('fmc').configure({ lens = { run = false } })<CR>")
    editor:expect_lua(1, "#vim.lsp.codelens.get(0)")
    editor:expect_diagnostics({})
  end,
}
