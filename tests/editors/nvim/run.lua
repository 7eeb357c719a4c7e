-- Runs the tests of each *_test.lua here, or those whose name holds the first argument:
--   FMC_SERVER=target/debug/fmc nvim --clean -l tests/editors/nvim/run.lua [FILTER]

local here = vim.fs.dirname(vim.fs.abspath(assert(arg[0])))
package.path = here .. "/?.lua;" .. package.path
local Editor = require("editor")

---@param line string
local function say(line)
  io.stdout:write(line, "\n")
  io.stdout:flush()
end

local passed, failed = 0, 0
for _, file in ipairs(vim.fn.glob(here .. "/*_test.lua", true, true)) do
  for description, test in vim.spairs(dofile(file)) do
    local name = vim.fs.basename(file):gsub("_test%.lua$", ": ") .. description
    if name:find(arg[1] or "", 1, true) then
      local ok, failure = xpcall(test, debug.traceback)
      if ok then
        passed = passed + 1
        say("ok      " .. name)
      else
        failed = failed + 1
        say(("FAILED  %s\n%s\n%s"):format(name, failure, Editor.all_screens()))
      end
      Editor.close_all()
    end
  end
end

say(("%d passed, %d failed"):format(passed, failed))
vim.cmd.cquit({ count = (failed == 0 and passed > 0) and 0 or 1 })
