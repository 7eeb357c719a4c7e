-- `:FmcView`: ties a session to a side window, its keys and the editor's events.

local Session = require("fmc.view.session")
local Window = require("fmc.view.window")
local server = require("fmc.server")

local M = {}

---@type fmc.Window?
local open

---@param window fmc.Window
---@param session fmc.Session
local function map_keys(window, session)
  ---@param key string
  ---@param desc string
  ---@param action function
  ---@param ... any its arguments
  local function map(key, desc, action, ...)
    local arguments = { ... }
    vim.keymap.set("n", key, function()
      action(unpack(arguments))
    end, { buffer = window.buffer, nowait = true, desc = desc })
  end
  ---@param number integer
  local function step(number)
    local reduction = session.shown.reduction
    if reduction and reduction.redexes[number] then
      session:move(number - 1)
    end
  end

  for number = 1, 9 do
    map(tostring(number), "Contract this redex", step, number)
  end
  map("<CR>", "Contract the redex, or go to the case", function()
    local line = window:line()
    if line.redex then
      step(line.redex)
    elseif line.range then
      session:reveal(line.range)
    end
  end)
  map("n", "Normalise", session.move, session, "normalise")
  map("u", "Go back", session.back, session)
  map("r", "Go back to the start", session.reset, session)
  map("w", "Write the result to the file", session.write, session)
  map("y", "Yank the sequence as text", session.copy, session, "text")
  map("x", "Yank the sequence as LaTeX", session.copy, session, "latex")
  map("p", "Pin or unpin", session.toggle_pin, session)
  map("q", "Close", vim.cmd.quit)
end

---@param window fmc.Window
---@param session fmc.Session
local function listen(window, session)
  local group = vim.api.nvim_create_augroup("fmc.view", {})
  ---@param events string[]
  ---@param action fun()
  local function in_fmc(events, action)
    vim.api.nvim_create_autocmd(events, {
      group = group,
      callback = function(event)
        if vim.bo[event.buf].filetype == "fmc" then
          action()
        end
      end,
    })
  end
  in_fmc({ "CursorMoved", "CursorMovedI", "BufEnter", "LspAttach" }, function()
    session:follow(vim.bo.filetype == "fmc" and vim.api.nvim_get_current_win() or nil)
  end)
  in_fmc({ "TextChanged", "TextChangedI", "TextChangedP", "FileChangedShellPost" }, function()
    session:text_changed()
  end)

  vim.api.nvim_create_autocmd("WinResized", {
    group = group,
    callback = function()
      window:draw(session.shown)
    end,
  })

  ---@param event string
  ---@param callback fun()
  local function in_view(event, callback)
    local options = { group = group, buffer = window.buffer, callback = callback }
    vim.api.nvim_create_autocmd(event, options)
  end
  in_view("CursorMoved", function()
    window:shade()
  end)
  in_view("BufWipeout", function()
    open = nil
    vim.api.nvim_del_augroup_by_id(group)
  end)
end

---Opens the view beside the editor. If it is open already, the cursor goes to it.
function M.show()
  if open and vim.list_contains(vim.api.nvim_tabpage_list_wins(0), open.id) then
    server.end_selection()
    vim.api.nvim_set_current_win(open.id)
    open:go_to_first_redex()
    return
  elseif open then
    vim.api.nvim_buf_delete(open.buffer, { force = true })
  end
  local window = Window.open()
  local session = Session.new(function(shown)
    window:draw(shown)
  end)
  open = window
  map_keys(window, session)
  listen(window, session)
  session:follow(vim.api.nvim_get_current_win())
end

return M
