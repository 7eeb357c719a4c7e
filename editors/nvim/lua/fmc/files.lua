-- Which file a buffer is: its project, a name for a new one, and moving it.

local server = require("fmc.server")

local M = {}

local UNTITLED = "untitled://"

---The nearest folder with a root marker, or else the working folder.
---@param buffer integer
---@return string
function M.root(buffer)
  local markers = vim.tbl_get(vim.lsp.config --[[@as table]], "fmc", "root_markers") or {}
  local is_file = vim.startswith(vim.uri_from_bufnr(buffer), "file:")
  return is_file and vim.fs.root(buffer, markers) or vim.fn.getcwd()
end

---Has the server search the project of a buffer too.
---@param client vim.lsp.Client
---@param buffer integer
function M.add_root(client, buffer)
  -- The prelude and reports are read-only files of no project. A root of the user's own stands.
  local own_root = type(vim.tbl_get(vim.lsp.config --[[@as table]], "fmc", "root_dir")) == "string"
  if vim.bo[buffer].readonly or own_root then
    return
  end
  local root, folders = M.root(buffer), client.workspace_folders or {}
  local folder = { name = root, uri = vim.uri_from_fname(root) }
  for _, known in ipairs(folders) do
    if known.uri == folder.uri then
      return
    end
  end
  client.workspace_folders = vim.list_extend(folders, { folder })
  local event = { added = { folder }, removed = {} }
  client:notify("workspace/didChangeWorkspaceFolders", { event = event })
end

---The server knows a buffer by its name, so one with none gets a name until it is written.
---@param buffer integer
function M.name_if_new(buffer)
  if vim.bo[buffer].buftype ~= "" or vim.api.nvim_buf_get_name(buffer) ~= "" then
    return
  end
  local name = ("%sfmc/untitled-%d"):format(UNTITLED, buffer)
  vim.api.nvim_buf_set_name(buffer, name)
  local group = vim.api.nvim_create_augroup("fmc.untitled." .. buffer, {})
  vim.api.nvim_create_autocmd("BufWriteCmd", {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function(event)
      if event.match == name then
        vim.notify("No file name: use :write NAME", vim.log.levels.WARN)
      else
        -- `:write NAME` names a buffer that has no name, so it must name this one.
        vim.cmd("keepalt saveas! " .. vim.fn.fnameescape(event.match))
      end
    end,
  })
  vim.api.nvim_create_autocmd("BufFilePost", {
    group = group,
    buffer = buffer,
    callback = function()
      vim.api.nvim_clear_autocmds({ group = group })
    end,
  })
end

---Closes a buffer in the server before its name changes, and opens it again after. Neovim would
---wait until it is written, and meanwhile send edits for a document that was never opened.
---@param buffer integer
function M.reopen_after_renaming(buffer)
  local client = server.client(buffer)
  if not client then
    return
  end
  vim.lsp.buf_detach_client(buffer, client.id)
  vim.schedule(function()
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "fmc" then
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end)
end

---@param target string
local function move(target)
  local client = server.client() or error("the FMC server is not running", 0)
  local old, new = vim.api.nvim_buf_get_name(0), vim.fs.normalize(vim.fs.abspath(target))
  if vim.fn.isdirectory(new) == 1 or target:match("[/\\]$") then
    new = vim.fs.joinpath(new, vim.fs.basename(old))
  end
  if vim.fn.filereadable(old) == 0 then
    error("this buffer has no file yet", 0)
  elseif (vim.uv --[[@as table]]).fs_lstat(new) or vim.fn.bufloaded(new) == 1 then
    error(vim.fn.fnamemodify(new, ":.") .. " exists", 0)
  end
  vim.fn.mkdir(vim.fs.dirname(new), "p")
  local file = { oldUri = vim.uri_from_bufnr(0), newUri = vim.uri_from_fname(new) }
  local params = { files = { file } }
  local edit = server.ask(client, "workspace/willRenameFiles", params) or {}
  vim.lsp.util.apply_workspace_edit(edit, server.encoding(client))
  vim.lsp.util.rename(old, new)
  client:notify("workspace/didRenameFiles", params)
end

---Moves the current file, and mends its imports and those that name it.
---@param target string a file, or a folder to move it into
function M.move(target)
  local ok, failure = pcall(move, target)
  if ok then
    vim.notify("Moved. :wall writes the imports that changed")
  else
    vim.notify("Not moved: " .. tostring(failure), vim.log.levels.ERROR)
  end
end

return M
