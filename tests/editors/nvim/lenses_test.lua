local Editor = require("editor")

return {
  ["a run leaves its result in the lens, until the next edit"] = function()
    local editor = Editor.open("main = [6].[7].mul")
    editor:see("▶ Run | Show reduction")
    editor:run_lens(1)
    editor:see("[42] | Show reduction")
    editor:type("<Esc>A.print<Esc>")
    editor:see("print ▶ Run | Show reduction")
    editor:run_lens(1)
    editor:see("▶ Run: printed 42")
  end,

  ["the reduction names each rule"] = function()
    local editor = Editor.open("main = [1].<x>.[x].Err ; Err -> *")
    editor:see("Show reduction")
    editor:run_lens(2)
    editor:see("select")
  end,

  ["the derivation opens, or a message says why there is none"] = function()
    local editor = Editor.open("wrong = [True].[1].+\nmain = [*].<x>.x")
    editor:see("Show reduction")
    editor:type(":FmcDerive<CR>")
    editor:see("`wrong` has no derivation")
    editor:type("j\\d")
    editor:see("└ var  x : ε => ε ⊢ x : ε => ε")
  end,

  ["settings take effect without a restart"] = function()
    local editor = Editor.open("main = [1].<x>")
    editor:expect_diagnostics({ "unused: x" })
    editor:type(":lua require('fmc').configure({ diagnostics = { ignore = { 'unused' } } })<CR>")
    editor:expect_diagnostics({})
    editor:see("▶ Run | Show reduction")
    editor:type(":lua require('fmc').configure({ lens = { run = false } })<CR>")
    editor:see("<x> Show reduction")
    editor:expect_diagnostics({})
  end,

  ["a run that loops can be stopped, and holds up no later one"] = function()
    local init = "require('fmc').configure({ evaluate = { fuel = 1e13 } })"
    local editor = Editor.open("spin = *^*\nmain = [6].[7].mul", { init = init })
    editor:see("mul ▶ Run")
    editor:run_lens(1)
    editor:see("■ Stop")
    editor:type("j")
    editor:run_lens(1)
    editor:see("[42] | Show reduction")
    editor:type("<Esc>k")
    editor:run_lens(1)
    editor:see("*^* ▶ Run")
  end,
}
