-- Comments in a database, where a leading % would break an entry.
local compat = require('bibls.compat')
local notify = require('bibls.notify')

local M = {}

--- Switches the fields or entries on some lines off, or on again.
---@param first integer from 1
---@param last integer
function M.toggle(first, last)
  local client = compat.client()
  if not client or vim.bo.filetype ~= 'bib' then
    return notify.error(':BiblsComment needs a .bib file and a running server')
  end
  local reply = compat.call(client, 'request_sync', 'textDocument/codeAction', {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    range = { start = { line = first - 1, character = 0 }, ['end'] = { line = last, character = 0 } },
    context = { diagnostics = {}, only = { 'refactor.rewrite.toggleComment' } },
  }, 5000, vim.api.nvim_get_current_buf())
  local action = reply and reply.result and reply.result[1]
  if action then
    vim.lsp.util.apply_workspace_edit(action.edit, client.offset_encoding)
  else
    notify.info('there is nothing to comment out here')
  end
end

return M
