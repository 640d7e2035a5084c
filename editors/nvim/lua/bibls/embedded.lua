-- Opens the style and the sample database that live inside the server. Their
-- URIs are bibls:NAME, and their buffers are bibls://NAME, since Neovim takes
-- any name without the slashes for a file's.
local M = {}

--- Returns the server's URI for the current buffer.
---@return string
function M.current_uri()
  return (vim.uri_from_bufnr(0):gsub('^bibls://', 'bibls:'))
end

--- Returns Neovim's URI for one of the server's. An embedded file is first read into a buffer.
---@param uri string
---@return string
function M.open(uri)
  local name = uri:match('^bibls:(.*)')
  if not name then
    return uri
  end
  local buffer = vim.uri_to_bufnr('bibls://' .. name)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    local problem, result = require('bibls.server').execute_now('bibls.source', { uri = uri })
    if problem then
      error(problem, 0)
    end
    vim.bo[buffer].buftype = 'nofile'
    vim.bo[buffer].swapfile = false
    vim.bo[buffer].modifiable = true
    vim.fn.bufload(buffer)
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(result.text, '\n', { plain = true }))
    vim.bo[buffer].modifiable = false
    vim.bo[buffer].filetype = vim.fn.fnamemodify(name, ':e')
  end
  return 'bibls://' .. name
end

return M
