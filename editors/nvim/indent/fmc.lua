if vim.b.did_indent then
  return
end
vim.b.did_indent = 1

vim.bo.indentexpr = "v:lua.require'fmc.indent'.of(v:lnum)"
vim.bo.indentkeys = "0),0],0},0;,0.,0+,0|,=,<:>,!^F,o,O,0=else,0=catch,0=finally,0=while ,"
  .. "0=type ,0=import ,0=#t,0=#u,0=#r,0=#e"
vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
