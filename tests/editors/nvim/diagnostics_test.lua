local Editor = require("editor")

local UNHANDLED = "fail = [1].Oops\nmain = fail"

return {
  ["underlines an unhandled choice, until it is handled by hand"] = function()
    local editor = Editor.open(UNHANDLED)
    editor:expect_diagnostics({ "unhandled-choice: fail" })
    editor:type("]d<C-w>d")
    editor:see("`Oops`")
    editor:type("A ; Oops -> print<Esc>")
    editor:expect_diagnostics({})
  end,

  ["a quick fix handles it"] = function()
    local editor = Editor.open(UNHANDLED)
    editor:expect_diagnostics({ "unhandled-choice: fail" })
    editor:type("]d")
    editor:pick_action("Handle `Oops`")
    editor:expect_text("fail = [1].Oops\nmain = fail ; Oops -> <_>.?")
    editor:expect_diagnostics({ "hole: ?" })
  end,
}
