local Editor = require("editor")

return {
  ["beta from the menu keeps the comment"] = function()
    local editor = Editor.open("f = [3].<x>.[x].[x] -- twice")
    editor:go_to("[3]")
    editor:pick_action("Beta")
    editor:expect_text("f = [3].[3] -- twice")
  end,

  ["unroll from the menu"] = function()
    local editor = Editor.open("f = flip^True")
    editor:go_to("^")
    editor:pick_action("Unroll")
    editor:expect_text("f = flip ; True -> flip^True")
  end,

  ["the reduce key takes one step, which undo takes back"] = function()
    local editor = Editor.open('f = ["𝔼"].[1]a.<x>.a<y>.[x].[y]')
    editor:go_to("[1]")
    editor:type("\\r")
    editor:expect_text('f = ["𝔼"].<x>.[1]a.a<y>.[x].[y]')
    editor:type("u")
    editor:expect_text('f = ["𝔼"].[1]a.<x>.a<y>.[x].[y]')
  end,

  ["the reduce key works on a selection"] = function()
    local editor = Editor.open("f = [3].<x>.[x].[x]")
    editor:go_to("[3]")
    editor:type("vf>\\r")
    editor:expect_text("f = [3].[3]")
  end,

  ["only the unroll key unrolls"] = function()
    local editor = Editor.open("f = flip^True")
    editor:go_to("^")
    editor:type("\\r")
    editor:see("No redex at the cursor")
    editor:type("\\u")
    editor:expect_text("f = flip ; True -> flip^True")
  end,

  ["a key that the user has mapped stays theirs"] = function()
    local init = [[vim.keymap.set("n", "\\r", "A!<Esc>")]]
    local editor = Editor.open("f = [3].<x>.[x]", { init = init })
    editor:go_to("[3]")
    editor:type(":FmcReduce<CR>\\r")
    editor:expect_text("f = [3]!")
  end,

  ["an action is not applied to text that was typed since"] = function()
    local editor = Editor.open("f = [3].<x>.[x].[x]")
    editor:go_to("[3]")
    editor:type("gra")
    editor:see("Type number and <Enter>")
    editor:type(editor:screen():match("\n(%d+): [^\n]*Beta") .. "<CR>Ino<Esc>")
    editor:see("changed")
    editor:expect_text("nof = [3].<x>.[x].[x]")
  end,
}
