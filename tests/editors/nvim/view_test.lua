local Editor = require("editor")

local SQUARE = "main = [3].square -- nine\nsquare = <n>.[n].[n].mul"

---Opens `text` and the view, with the cursor before `at`.
---@param text string
---@param at string
---@return Editor
local function open_view(text, at)
  local editor = Editor.open(text)
  editor:go_to(at)
  editor:type(":FmcView<CR>")
  editor:see("test.fmc:")
  return editor
end

return {
  ["follows the cursor, on white space too"] = function()
    local editor = open_view("f = [1]a.[True]   .<b>.b\n  ; True -> Err\n  ; False -> *", ".[True]")
    editor:see("Memory after [1]a")
    editor:see("+ Int")
    editor:go_to("  .<b>")
    editor:see("Memory after [True]")
    editor:see("Err leaves f")
    editor:see("False -> *  line 3")
  end,

  ["stacks that do not fit side by side go below"] = function()
    local text = "f = [1]first.[2]second.[3]third.[4]fourth.[5]fifth.[6]sixth.*"
    local editor = open_view(text, ".*")
    editor:see("│  λ main      fifth      first      fourth\n")
    editor:see("│  second      sixth      third\n")
  end,

  ["steps, goes back, normalises and writes the result"] = function()
    local editor = open_view(SQUARE, "[3]")
    editor:see("1 unfold square")
    editor:type("\\v<CR>")
    editor:see("1 beta")
    editor:type("1")
    editor:see("1 fold mul")
    editor:type("u")
    editor:see("Reduction 1 step")
    editor:type("n")
    editor:see("This is the normal form.")
    editor:type("w")
    editor:see("main = [9] -- nine")
    editor:type("q")
    editor:expect_text("main = [9] -- nine\nsquare = <n>.[n].[n].mul")
  end,

  ["explores a selection, and yanks the sequence"] = function()
    local editor = open_view('f = ["𝔼"].[[1].<x>.[x]].<y>', "[1]")
    editor:see("2 beta")
    editor:type("vf>")
    editor:expect_lua(0, "vim.fn.match(vim.fn.getbufline('fmc://view', 1, '$'), '𝔼') + 1")
    editor:type("\\v1y")
    editor:expect_lua("   [1].<x>.[x]\n→  [1]  -- beta\n", "vim.fn.getreg('\"')")
    editor:type('"ax')
    editor:expect_lua(true, "vim.fn.getreg('a'):find('fmcpop{}{x}') ~= nil")
  end,

  ["saving does not put it out of date"] = function()
    local editor = open_view(SQUARE, "[3]")
    editor:type("i[4].<Esc>")
    editor:see("Memory after [4]")
    editor:type(":write<CR>\\vn")
    editor:see("This is the normal form.")
  end,

  ["when pinned it stays, and refuses to write over an edit"] = function()
    local editor = open_view(SQUARE, "[3]")
    editor:type("\\vnp<C-w>pjA.dup<Esc>")
    editor:see("main  test.fmc:1  pinned  out of date")
    editor:type("\\vw")
    editor:see("The view is out of date")
    editor:type("p")
    editor:see("square  test.fmc:2")
    editor:type("q")
    editor:expect_text(SQUARE .. ".dup")
  end,

  ["refuses to write over a file that has changed on the disk"] = function()
    for _, close in ipairs({ "", "<C-w>p:edit other.fmc | bdelete test.fmc<CR>\\v" }) do
      local editor = open_view(SQUARE, "[3]")
      editor:type("\\vnp" .. close)
      editor:see("pinned")
      editor:write("test.fmc", "-- A new line.\n" .. SQUARE)
      editor:type("w")
      editor:see("The view is out of date")
      editor:type("q:edit test.fmc<CR>")
      editor:expect_text("-- A new line.\n" .. SQUARE)
    end
  end,

  ["a number past the last redex does nothing, and the result is in sight"] = function()
    local editor = open_view("main = [1]" .. (".<x>.[x]"):rep(60), "[1]")
    editor:type("\\vGn11")
    editor:see("This is the normal form.")
    editor:expect_lua({ "[1]", "" }, "{ vim.api.nvim_get_current_line(), vim.v.errmsg }")
  end,
}
