-- The link to nvim-dap, which is optional.
local notify = require('bibls.notify')

local M = {}

--- The adapter, for `require('dap').adapters.bibls`.
---@param on_adapter fun(adapter: table)
function M.adapter(on_adapter)
  local binary = require('bibls.binary')
  binary.ensure(function()
    on_adapter({ type = 'executable', command = binary.find(), args = { 'dap' } })
  end)
end

--- Debugs a style on a witness, for the code action "Debug this fault".
---@param subject { uri: string, database: string }
function M.run(subject)
  local found, dap = pcall(require, 'dap')
  if not found then
    return notify.error('debugging needs the plugin nvim-dap; see :help bibls-debug')
  end
  -- The adapter is a process of its own, which reads the disk.
  if vim.bo[vim.uri_to_bufnr(subject.uri)].modified then
    return notify.error('write the style before debugging it')
  end
  dap.adapters.bibls = dap.adapters.bibls or M.adapter
  local style = vim.uri_to_fname(subject.uri)
  dap.run({ type = 'bibls', request = 'launch', name = 'Witness', style = style, database = subject.database })
end

return M
