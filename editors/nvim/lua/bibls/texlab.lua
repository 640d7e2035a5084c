-- Keeps texlab from repeating what bibls says. bibls answers in .bib files and
-- on citations, and texlab everywhere else. texlab stays attached to all its
-- buffers, so it still sees their edits.
local compat = require('bibls.compat')
local options = require('bibls.options')

local M = {}

--- For each request that both servers answer on a citation, the request that tells whether bibls does.
local probes = {
  ['textDocument/completion'] = 'textDocument/completion',
  ['textDocument/hover'] = 'textDocument/definition',
  ['textDocument/definition'] = 'textDocument/definition',
  ['textDocument/references'] = 'textDocument/definition',
  ['textDocument/prepareRename'] = 'textDocument/definition',
  ['textDocument/rename'] = 'textDocument/definition',
}

--- texlab's diagnostic codes for a citation that has no entry, and for the faults of a database.
local undefined_citation = 11
local database_codes = { 4, 5, 6, 7, 8, 12, 13 }

---@type table<integer, boolean> by client id
local adapted = {}

--- Returns the bibls client if it serves a buffer and texlab is to give way.
---@param buffer integer
---@return vim.lsp.Client?
local function bibls_in(buffer)
  local bibls = compat.client()
  return options.texlab and bibls and vim.lsp.buf_is_attached(buffer, bibls.id) and bibls or nil
end

---@param buffer? integer|table 0 or nil for the current one; some versions pass options in its place
---@return integer
local function resolve(buffer)
  if type(buffer) == 'table' then
    buffer = buffer.bufnr
  end
  return (buffer == nil or buffer == 0) and vim.api.nvim_get_current_buf() or buffer
end

local function supports_method(original, method, buffer)
  local in_database = vim.bo[resolve(buffer)].filetype == 'bib' and bibls_in(resolve(buffer))
  local is_request = vim.startswith(method, 'textDocument/') and not method:match('/did%u')
  return not (in_database and is_request) and original(method, buffer)
end

--- Returns a handler that drops texlab's answer if bibls has one for the cursor.
---@param bibls vim.lsp.Client
---@param probe string
---@param handler lsp.Handler
---@return lsp.Handler
local function unless_answered(bibls, probe, handler)
  local buffer = vim.api.nvim_get_current_buf()
  local cursor = vim.lsp.util.make_position_params(0, bibls.offset_encoding)
  return function(problem, result, context)
    local sent = compat.call(bibls, 'request', probe, cursor, function(_, ours)
      local answered = ours ~= nil and #(ours.items or ours) > 0
      handler(problem, not answered and result or nil, context)
    end, buffer)
    if not sent then
      handler(problem, result, context)
    end
  end
end

local function is_repeated(diagnostic)
  local checks_citations = options.tex and options.settings.citations ~= false
  return vim.tbl_contains(database_codes, diagnostic.code) or checks_citations and diagnostic.code == undefined_citation
end

---@param texlab vim.lsp.Client
local function filter_diagnostics(texlab)
  local method = 'textDocument/publishDiagnostics'
  local own = texlab.handlers[method]
  texlab.handlers[method] = function(problem, params, ...)
    if options.texlab and compat.client() then
      params.diagnostics = vim.tbl_filter(function(diagnostic)
        return not is_repeated(diagnostic)
      end, params.diagnostics)
    end
    return (own or vim.lsp.handlers[method])(problem, params, ...)
  end
end

---@param texlab vim.lsp.Client
local function adapt(texlab)
  filter_diagnostics(texlab)
  compat.override(texlab, 'supports_method', supports_method)
  compat.override(texlab, 'request', function(original, method, params, handler, buffer)
    local bibls = probes[method] and resolve(buffer) == resolve(0) and bibls_in(resolve(0))
    if bibls then
      handler = unless_answered(bibls, probes[method], handler or texlab.handlers[method] or vim.lsp.handlers[method])
    end
    return original(method, params, handler, buffer)
  end)
end

local function adapt_all()
  for _, client in pairs(compat.clients()) do
    if client.name == 'texlab' and not adapted[client.id] then
      adapted[client.id] = true
      adapt(client)
    end
  end
end

--- Adapts the texlab that runs, and any that starts later.
function M.enable()
  adapt_all()
  compat.on_any_attach(adapt_all)
end

return M
