-- Starts and talks to the server. One process serves all buffers, so that an
-- unsaved edit to a style anywhere on disk reaches the database that uses it.
local binary = require('bibls.binary')
local buffers = require('bibls.buffers')
local compat = require('bibls.compat')
local options = require('bibls.options')

local M = {}

local language_ids = { bib = 'bibtex', tex = 'latex', plaintex = 'tex' }

---@param client vim.lsp.Client
---@param root string
local function add_folder(client, root)
  local folder = { uri = vim.uri_from_fname(root), name = root }
  client.workspace_folders = client.workspace_folders or {}
  for _, known in ipairs(client.workspace_folders) do
    if vim.startswith(folder.uri .. '/', known.uri .. '/') then
      return
    end
  end
  table.insert(client.workspace_folders, folder)
  compat.call(client, 'notify', 'workspace/didChangeWorkspaceFolders', { event = { added = { folder }, removed = {} } })
end

--- Merges settings into a client's, and returns them in a form that encodes as a JSON object.
local function merge(config, settings)
  local merged = vim.tbl_deep_extend('force', config.settings.bibls or {}, settings)
  config.settings.bibls = next(merged) and merged or vim.empty_dict()
  return config.settings.bibls
end

local function argv()
  return { (binary.find()), 'serve' }
end

--- Returns the client's configuration, in the form of vim.lsp.config().
---@return vim.lsp.Config
function M.config()
  return {
    name = 'bibls',
    filetypes = buffers.filetypes,
    settings = {},
    -- The server answers a keystroke at once, and the preview must see every buffer's edits.
    flags = { debounce_text_changes = 0 },
    -- The binary may not exist yet, so the command line is worked out at the start.
    argv = argv,
    cmd = function(dispatchers)
      return vim.lsp.rpc.start(argv(), dispatchers)
    end,
    root_dir = function(buffer, on_root)
      local function start()
        if vim.api.nvim_buf_is_loaded(buffer) then
          on_root(buffers.root_of(buffer))
        end
      end
      if buffers.is_served(buffer) then
        binary.ensure(start)
      end
    end,
    reuse_client = function(client)
      return client.name == 'bibls' and not compat.call(client, 'is_stopped')
    end,
    get_language_id = function(_, filetype)
      return language_ids[filetype] or filetype
    end,
    before_init = function(params, config)
      params.initializationOptions = merge(config, options.settings)
      require('bibls.texlab').enable()
    end,
    on_attach = function(client, buffer)
      add_folder(client, buffers.root_of(buffer))
      if buffers.kinds[vim.bo[buffer].filetype] ~= 'document' then
        require('bibls.snippets').enable(client, buffer)
      end
      -- A preview may have been opened while the server was being built.
      require('bibls.preview').refresh()
    end,
    commands = {
      ['bibls.showPreview'] = function(command)
        require('bibls.preview').open(command.arguments[1])
      end,
      ['bibls.debug'] = function(command)
        require('bibls.dap').run(command.arguments[1])
      end,
    },
  }
end

--- Changes settings of the running server.
---@param settings table
function M.configure(settings)
  local client = compat.client()
  if client then
    local all = { bibls = merge(client.config, settings) }
    compat.call(client, 'notify', 'workspace/didChangeConfiguration', { settings = all })
  end
end

function M.restart()
  local client = compat.client()
  if client then
    compat.call(client, 'stop')
    -- The old process must be gone first, since its end clears the diagnostics.
    local function gone()
      return vim.lsp.get_client_by_id(client.id) == nil
    end
    if not vim.wait(2000, gone) then
      compat.call(client, 'stop', true)
      vim.wait(2000, gone)
    end
  end
  compat.attach_all()
end

--- Runs one of the server's commands, and returns a function that cancels it.
---@param command string
---@param argument table
---@param on_done fun(problem: string?, result: any)
---@return function cancel
function M.execute(command, argument, on_done)
  local client = compat.client()
  if not client then
    on_done('the server has not started yet; see :checkhealth bibls')
    return function() end
  end
  local pending = true
  local params = { command = command, arguments = { argument } }
  local _, id = compat.call(client, 'request', 'workspace/executeCommand', params, function(problem, result)
    if pending then
      pending = false
      on_done(problem and problem.message, result)
    end
  end)
  return function()
    if pending and id then
      pending = false
      compat.call(client, 'cancel_request', id)
    end
  end
end

--- Runs one of the server's commands and waits for it.
---@param command string
---@param argument table
---@return string? problem
---@return any result
function M.execute_now(command, argument)
  local answer
  local cancel = M.execute(command, argument, function(problem, result)
    answer = { problem = problem, result = result }
  end)
  if not vim.wait(5000, function() return answer ~= nil end, 10) then
    cancel()
    return 'the server did not answer in time'
  end
  return answer.problem, answer.result
end

return M
