-- What the plugin does without the server: comments, indentation and colours.

local Editor = require("editor")

local INDENTED = [[
-- ( in a comment
sign =
  <n>.([n].[0].< ; <b>.b
    ; True -> ["("]
    ; False -> [")"]
  )
  ; Err -> *
loop(n) = {
  while n > 0 do {
    if n == 1 then
      print n;
    break
  }
}
broken = [(
next : Int => Int
[1].sign]]

local COLOURED = [[
import "a.fmc"
type Opt(t) = ε => ε.None + t.Some
get : cell(Int) ..r => ..r
  + Int.Err -- why
get = cell<x>.[x]λ.[5].< ; True -> while^*
f(n) = { var v = 1; while !v < n do `[Inner]`
unclosed = then]]

return {
  ["gcc comments a line"] = function()
    local editor = Editor.open("main = *", { detached = true })
    editor:type("gcc")
    editor:expect_text("-- main = *")
  end,

  ["= indents by brackets, and keeps items in column 1"] = function()
    local editor = Editor.open((INDENTED:gsub("\n +", "\n")), { detached = true })
    editor:type("gg=G")
    editor:expect_text(INDENTED)
  end,

  ["typing indents a body, and a new item goes back"] = function()
    local editor = Editor.open("", { detached = true })
    editor:type("if =<CR>A<CR>; A -> *<CR>g = {<CR>1<CR>}<CR>h = f<CR>; B -> *<Esc>")
    editor:expect_text("f =\n  A\n  ; A -> *\ng = {\n  1\n}\nh = f\n  ; B -> *")
  end,

  ["colours terms, types and blocks"] = function()
    local editor = Editor.open(COLOURED, { detached = true })
    local groups = {
      import = "fmcImport",
      Opt = "fmcTypeAlias",
      None = "fmcTypeExit",
      ["get :"] = "fmcDefinition",
      ["cell("] = "fmcTypeLocation",
      ["..r"] = "fmcTypeMemory",
      ["Int.Err"] = "fmcTypeAlias",
      why = "fmcComment",
      ["get ="] = "fmcDefinition",
      ["cell<"] = "fmcLocation",
      ["<x>"] = "fmcPop",
      ["λ"] = "fmcLocation",
      ["< ;"] = "fmcOperator",
      True = "fmcChoice",
      ["while^"] = "",
      ["f(n)"] = "fmcDefinition",
      ["v ="] = "fmcCell",
      ["while !"] = "fmcBlockKeyword",
      Inner = "fmcChoice",
      unclosed = "fmcDefinition",
      ["then"] = "",
    }
    local seen = {}
    for text in pairs(groups) do
      local position = ("searchpos('\\V%s', 'cnW')"):format(text)
      local group = ("synIDattr(call('synID', %s + [1]), 'name')"):format(position)
      seen[text] = editor:lua(("vim.fn.eval(%q)"):format(group))
    end
    assert(vim.deep_equal(seen, groups), vim.inspect(seen))
  end,

  ["= leaves a program as it is typed"] = function()
    local typed = table.concat(vim.fn.readfile(Editor.root .. "/tests/editors/typed.fmc"), "\n")
    local editor = Editor.open((typed:gsub("\n +", "\n")), { detached = true })
    editor:type("gg=G")
    editor:expect_text(typed)
  end,
}
