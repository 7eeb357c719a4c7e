local Editor = require("editor")

local LIBRARY = "double = <n>.[n].[n].+"
local MAIN = 'import "library.fmc"\nmain = [2].double.double.print'

---@return Editor
local function open_project()
  local editor = Editor.open(MAIN, { files = { ["library.fmc"] = LIBRARY } })
  editor:go_to("double")
  return editor
end

return {
  ["goes to a definition in an import, whose edits reach the importer"] = function()
    local editor = open_project()
    editor:type("<C-]>")
    editor:expect_text(LIBRARY)
    editor:type("A.Oops<Esc>")
    editor:expect_lua("unhandled-choice", "vim.tbl_get(vim.diagnostic.get(1), 1, 'code')")
  end,

  ["goes into the prelude"] = function()
    local editor = Editor.open("f = swap")
    editor:go_to("swap")
    editor:type("<C-]>")
    editor:expect_lua("prelude.fmc swap", "vim.fn.expand('%:t') .. ' ' .. vim.fn.expand('<cword>')")
  end,

  ["lists references"] = function()
    local editor = open_project()
    editor:type("grr")
    editor:expect_lua(3, "#vim.fn.getqflist()")
  end,

  ["renames across files"] = function()
    local editor = open_project()
    editor:type("grn")
    editor:see("New Name: double")
    editor:type("<C-u>twice<CR>")
    editor:expect_text((MAIN:gsub("double", "twice")))
    editor:type(":buffer library<CR>")
    editor:expect_text((LIBRARY:gsub("double", "twice")))
  end,

  ["formats"] = function()
    local editor = Editor.open("f=[ 1 ] . <x>;Err->* -- why")
    editor:type("gqq")
    editor:expect_text("f = [1].<x> ; Err -> * -- why")
  end,
}
