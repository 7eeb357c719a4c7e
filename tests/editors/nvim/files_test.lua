-- Projects, links, new buffers and moved files.

local Editor = require("editor")

local LIBRARY = "double = <n>.[n].[n].+"
local MAIN = 'import "lib/lists.fmc"\nmain = [1].double.print'

---@param editor Editor
local function rename(editor)
  editor:go_to("double")
  editor:type("grn")
  editor:see("New Name: double")
  editor:type("<C-u>dbl<CR>")
  editor:expect_lua(true, "vim.fn.search('dbl', 'n') > 0")
  editor:type(":silent wall<CR>")
end

---@param text string
---@return string
local function renamed(text)
  return (text:gsub("double", "dbl"))
end

return {
  ["rename reaches an importer in the working folder"] = function()
    local editor = Editor.open(LIBRARY, { name = "lib/lists.fmc", files = { ["main.fmc"] = MAIN } })
    rename(editor)
    editor:expect_file("main.fmc", renamed(MAIN))
  end,

  ["rename reaches an importer under the root marker of a later file"] = function()
    local files = { [".p/.git/HEAD"] = "", [".p/main.fmc"] = MAIN, [".p/lib/lists.fmc"] = LIBRARY }
    local editor = Editor.open("main = *", { files = files })
    editor:type(":edit .p/lib/lists.fmc<CR>")
    editor:expect_lua(2, "#vim.lsp.get_clients()[1].workspace_folders")
    rename(editor)
    editor:expect_file(".p/main.fmc", renamed(MAIN))
    editor:expect_lua(1, "#vim.lsp.get_clients()")
  end,

  ["rename edits a linked file once"] = function()
    local library = LIBRARY .. "\nfour = [2].double.print"
    local other = 'import "short/lists.fmc"\nmain = [2].double'
    local editor = Editor.open(MAIN, {
      files = { ["lib/lists.fmc"] = library, ["other.fmc"] = other },
      links = { short = "lib", ["lib/alias.fmc"] = "lists.fmc", ["same.fmc"] = "test.fmc" },
    })
    assert((vim.uv --[[@as table]]).fs_link(editor.home .. "/test.fmc", editor.home .. "/hard.fmc"))
    rename(editor)
    editor:expect_file("test.fmc", renamed(MAIN))
    editor:expect_file("lib/lists.fmc", renamed(library))
    editor:expect_file("other.fmc", renamed(other))
  end,

  ["a buffer with no name works, and takes the name that it is written to"] = function()
    local editor = Editor.open("main = *", { files = { ["lib/lists.fmc"] = LIBRARY } })
    editor:type(":enew<CR>:set ft=fmc<CR>ia = one<Esc>")
    editor:expect_diagnostics({ "unbound: one" })
    editor:type(":enew<CR>:set ft=fmc<CR>i" .. MAIN:gsub("\n", "<CR>") .. ".two<Esc>")
    editor:expect_diagnostics({ "unbound: two" })
    editor:type(":write<CR>")
    editor:see("No file name")
    editor:type(":write new.fmc<CR>")
    editor:expect_lua({ "new.fmc", false }, "{ vim.fn.expand('%:t'), vim.bo.modified }")
    editor:type("As<Esc>:write<CR>")
    editor:expect_file("new.fmc", MAIN .. ".twos")
    editor:expect_diagnostics({ "unbound: twos" })
  end,

  ["a buffer that is given another name goes on working"] = function()
    local editor = Editor.open("main = *")
    editor:type(":file other.fmc<CR>A.nowhere<Esc>")
    editor:expect_diagnostics({ "unbound: nowhere" })
  end,

  ["imports follow a file that is moved"] = function()
    local files = { ["main.fmc"] = MAIN, ["one.fmc"] = "one = [1]" }
    local library = 'import "../one.fmc"\n' .. LIBRARY
    local editor = Editor.open(library, { name = "lib/lists.fmc", files = files })
    editor:type(":FmcMove main.fmc<CR>")
    editor:see("Not moved: main.fmc exists")
    editor:type("<Esc>:FmcMove src/data/<CR>")
    editor:see("Moved.")
    editor:type(":silent wall<CR>")
    editor:expect_file("main.fmc", (MAIN:gsub("lib/", "src/data/")))
    editor:expect_file("src/data/lists.fmc", 'import "../../one.fmc"\n' .. LIBRARY)
    editor:expect_file("lib/lists.fmc", "no file")
    editor:type("GA.two<Esc>")
    editor:expect_diagnostics({ "unbound: two" })
  end,
}
