local Editor = require("editor")

return {
  ["completes a name that fits the stack, and an unhandled choice"] = function()
    local init = "vim.o.completeopt = 'menuone,noinsert'"
    local editor = Editor.open("half = [2]./\nmain = [8]", { init = init })
    editor:lua("vim.lsp.completion.enable(true, vim.lsp.get_clients()[1].id, 0)")
    editor:type("GA.<C-x><C-o>")
    editor:expect_lua(1, "vim.fn.pumvisible()")
    editor:type("<C-y>")
    editor:expect_text("half = [2]./\nmain = [8].half")
    editor:type(".read./ ; <C-x><C-o>")
    editor:expect_lua(1, "vim.fn.pumvisible()")
    editor:type("<C-y>")
    editor:expect_text("half = [2]./\nmain = [8].half.read./ ; DivZero -> ")
  end,

  ["shows the signature of a call"] = function()
    local editor = Editor.open("less(a, b) = { a < b }\nmain = {")
    editor:type("GA less(1, <C-s>")
    editor:see("less(a: Int, b: Int) => Bool")
  end,

  ["the results of claims follow what they use"] = function()
    local init = "vim.lsp.inlay_hint.enable()"
    local editor = Editor.open("f = [1]\n#run f.dup\n#run f = [2]", { init = init })
    editor:see("f.dup  = [1].[1]")
    editor:expect_diagnostics({ "claim: #run f = [2]" })
    editor:type("f1r2")
    editor:see("f.dup  = [2].[2]")
    editor:expect_diagnostics({})
  end,

  ["shows inlay hints"] = function()
    local init = "vim.lsp.inlay_hint.enable()"
    local editor = Editor.open("inc = <n>.[n]\n  .[1].+", { init = init })
    editor:see("inc : Int => Int = <n: Int>.[n]  => Int")
  end,
}
