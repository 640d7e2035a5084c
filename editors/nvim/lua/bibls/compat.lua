-- All that differs between versions of Neovim, chosen by feature.
local M = {}

local native = vim.lsp.enable ~= nil

--- Returns the clients of all language servers.
---@return vim.lsp.Client[]
function M.clients()
  return (vim.lsp.get_clients or vim.lsp.get_active_clients)()
end

--- Returns the running server's client. The plugin keeps one for all buffers.
---@return vim.lsp.Client?
function M.client()
  for _, client in pairs(M.clients()) do
    if client.name == 'bibls' and not M.call(client, 'is_stopped') then
      return client
    end
  end
end

--- Calls one of a client's functions, which newer versions made methods.
---@param client vim.lsp.Client
---@param name string
function M.call(client, name, ...)
  if native then
    return client[name](client, ...)
  end
  return client[name](...)
end

--- Replaces one of a client's functions. The replacement gets the original and then the arguments, without self.
---@param client vim.lsp.Client
---@param name string
---@param replacement fun(original: function, ...): ...
function M.override(client, name, replacement)
  local method = client[name]
  local function original(...)
    if native then
      return method(client, ...)
    end
    return method(...)
  end
  client[name] = function(first, ...)
    if first == client then
      return replacement(original, ...)
    end
    return replacement(original, first, ...)
  end
end

--- Calls a function whenever another client may have attached to a buffer.
---@param callback function
function M.on_any_attach(callback)
  local has_event = vim.fn.exists('##LspAttach') == 1
  vim.api.nvim_create_autocmd(has_event and 'LspAttach' or { 'DiagnosticChanged', 'CursorMoved', 'InsertEnter' }, {
    group = vim.api.nvim_create_augroup('bibls.attach', {}),
    callback = callback,
  })
end

--- Returns the server's settings as given to vim.lsp.config(), where that exists.
---@return table
function M.configured_settings()
  return native and vim.lsp.config.bibls.settings.bibls or {}
end

---@param location lsp.Location
---@param encoding string
function M.jump(location, encoding)
  if vim.lsp.util.show_document then
    vim.lsp.util.show_document(location, encoding, { focus = true })
  else
    vim.lsp.util.jump_to_location(location, encoding)
  end
end

--- Returns the functions start, ok, info, warn and error of a health report.
function M.health()
  local health = vim.health or require('health')
  local report = {}
  for _, name in ipairs({ 'start', 'ok', 'info', 'warn', 'error' }) do
    report[name] = health[name] or health['report_' .. name]
  end
  return report
end

--- Does for one buffer what vim.lsp.enable() does where it exists.
local attach
do
  local id
  ---@param config vim.lsp.Config
  ---@param buffer integer
  function attach(config, buffer)
    if vim.bo[buffer].buftype ~= '' or not vim.tbl_contains(config.filetypes, vim.bo[buffer].filetype) then
      return
    end
    config.root_dir(buffer, function(root)
      local client = id and vim.lsp.get_client_by_id(id)
      if not client or client.is_stopped() then
        local capabilities = vim.lsp.protocol.make_client_capabilities()
        capabilities.textDocument.completion.completionItem.snippetSupport = true
        local overrides = { cmd = config.argv(), root_dir = root, capabilities = capabilities }
        id = vim.lsp.start_client(vim.tbl_extend('force', config, overrides))
      end
      -- Neovim's own plugin for Markdown sets the completion of HTML.
      local is_default = vim.tbl_contains({ '', 'htmlcomplete#CompleteTags' }, vim.bo[buffer].omnifunc)
      if id and vim.lsp.buf_attach_client(buffer, id) and is_default then
        vim.bo[buffer].omnifunc = "v:lua.require'bibls.omnifunc'.complete"
        vim.bo[buffer].tagfunc = 'v:lua.vim.lsp.tagfunc'
      end
    end)
  end
end

local group = native and 'nvim.lsp.enable' or 'bibls'

--- Attaches the server to the buffers that are open already.
function M.attach_all()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype ~= '' then
      vim.api.nvim_buf_call(buffer, function()
        vim.cmd(('doautocmd <nomodeline> %s FileType %s'):format(group, vim.bo[buffer].filetype))
      end)
    end
  end
end

--- Attaches the server to its buffers, now and as they are opened.
---@param config fun(): vim.lsp.Config
function M.enable(config)
  if native then
    vim.lsp.enable('bibls')
  else
    vim.api.nvim_create_autocmd('FileType', {
      group = vim.api.nvim_create_augroup(group, {}),
      callback = function(event)
        attach(config(), event.buf)
      end,
    })
  end
  M.attach_all()
end

return M
