-- Does what the tour says, with the configuration of `cargo xtask try`.

local Editor = require("editor")

local DELIBERATE = "unhandled-choice: withdraw"

---@param text string
---@return Editor
local function try(text)
  local init = ("vim.env.FMC_PLUGIN, vim.env.FMC_SERVER = %q, %q\ndofile(%q)"):format(
    Editor.root .. "/editors/nvim",
    Editor.server,
    Editor.root .. "/xtask/try.lua"
  )
  return Editor.open(text, { init = init, no_server = true, no_plugin = true })
end

---@param name string
---@return string
local function read(name)
  return table.concat(vim.fn.readfile(Editor.root .. "/" .. name), "\n")
end

---@param at string where to put the cursor
---@return Editor
local function open_tour(at)
  local editor = try(read("examples/tour.fmc"))
  editor:expect_diagnostics({ DELIBERATE })
  editor:go_to(at)
  return editor
end

---@param editor Editor
---@param line string
local function expect_line(editor, line)
  editor:expect_lua(line, "vim.api.nvim_get_current_line()")
end

return {
  ["the whole error can be read, and main runs once it is mended"] = function()
    local editor = open_tour("withdraw.print")
    editor:type("zz:vertical 60 split<CR>")
    editor:see("-> …`")
    editor:pick_action("Handle `Overdrawn`")
    editor:expect_diagnostics({ "hole: ?" })
    editor:type(":only<CR>")
    editor:see("▶ Run")
    editor:run_lens(1)
    editor:see("main printed 70")
  end,

  ["each redex reduces, and the loop unrolls"] = function()
    local editor = open_tour("[3].<x>")
    editor:type("\\r")
    expect_line(editor, "beta = [3].[3]")
    editor:go_to("[2]b")
    editor:type("\\r")
    expect_line(editor, "passage = [1]a.a<x>.[2]b.b<y>.[x].[y]")
    editor:go_to("; Oops")
    editor:type("\\r")
    expect_line(editor, "caught = [7].(Oops ; Oops -> <e>.[e]out)")
    editor:go_to("^* ; False")
    editor:type("\\u")
    editor:expect_lua(2, "vim.fn.searchcount({ pattern = 'True -> a<x>' }).total")
    editor:expect_diagnostics({ DELIBERATE })
  end,

  ["types show on hover and in hints"] = function()
    local editor = open_tour("twice =")
    editor:type("K")
    editor:see("│twice : (..r => ..r) ..r => ..r")
    editor:type("l\\h")
    editor:see("addTwo : Int => Int = ")
  end,

  ["a signature holds a definition to its word"] = function()
    local editor = open_tour("; None")
    editor:type("dd")
    editor:expect_diagnostics({ DELIBERATE, "unhandled-choice: o" })
  end,

  ["a hole reports the memory"] = function()
    local editor = open_tour(".mul")
    editor:type("lC?<Esc>zz")
    editor:expect_diagnostics({ DELIBERATE, "hole: ?" })
  end,

  ["a block expands"] = function()
    local editor = open_tour("var product")
    editor:pick_action("Expand")
    editor:expect_lua(0, "vim.fn.search('var product', 'n')")
    editor:expect_diagnostics({ DELIBERATE })
  end,

  ["a program comes out as it is typed"] = function()
    local editor, program = try(""), read("tests/editors/typed.fmc")
    editor:type("i")
    editor:type_slowly((program:gsub("\n +", "\n")))
    editor:expect_text(program)
  end,

  ["Enter takes no suggestion"] = function()
    local editor = try("")
    editor:type_slowly("if = [1].")
    editor:expect_lua(1, "vim.fn.pumvisible()")
    editor:type_slowly("\ndup.")
    editor:expect_lua(1, "vim.fn.pumvisible()")
    editor:type_slowly("d\n")
    editor:expect_text("f = [1].\n  dup.d\n  ")
  end,
}
