local Editor = require("editor")

return {
  ["shows a definition's type and comment"] = function()
    local editor = Editor.open("-- Reads the cell.\nget = c<x>.[x]c.[x]")
    editor:go_to("get")
    editor:type("K")
    editor:see("get : c(t) => c(t) t")
    editor:type("K") -- into the window, where the comment cannot be mistaken for the file's own
    editor:expect_lua(true, "vim.bo.filetype == 'markdown' and vim.fn.search('Reads the cell') > 0")
  end,

  ["shows a subterm's sum type, after wide characters and an edit"] = function()
    local editor = Editor.open("")
    editor:type('if = ["𝔼λ"]out.(<lt>b>.b ; True -> [1] ; False -> Err)<Esc>F(')
    editor:expect_text('f = ["𝔼λ"]out.(<b>.b ; True -> [1] ; False -> Err)')
    editor:type("K")
    editor:see("Bool => Int.* + ε.Err")
  end,
}
