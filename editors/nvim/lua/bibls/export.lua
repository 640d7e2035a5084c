-- Exports the cited entries to a file.
local notify = require('bibls.notify')
local server = require('bibls.server')

local M = {}

--- Writes what the current buffer's document cites to a file.
---@param name string
---@param overwrite boolean
function M.write(name, overwrite)
  local path = vim.fn.fnamemodify(name, ':p')
  if vim.loop.fs_stat(path) and not overwrite then
    return notify.error(name .. ' exists; add ! to replace it')
  end
  local argument = { uri = vim.uri_from_bufnr(0), output = vim.uri_from_fname(path) }
  server.execute('bibls.export', argument, function(problem, result)
    if problem then
      notify.error(problem)
    elseif #result.problems > 0 then
      notify.warn(('wrote %s, but:\n%s'):format(name, table.concat(result.problems, '\n')))
    else
      notify.info('wrote ' .. name)
    end
  end)
end

return M
