-- Says which buffers the server gets, what they are to it, and where their project starts.
local markup = require('bibls.markup')
local options = require('bibls.options')

local M = {}

--- What each filetype is to bibls.
---@type table<string, 'database'|'style'|'document'>
M.kinds = { bib = 'database', bst = 'style', tex = 'document', plaintex = 'document' }
for _, filetype in ipairs(markup.filetypes) do
  M.kinds[filetype] = 'document'
end

--- The filetypes that the server may attach to.
---@type string[]
M.filetypes = vim.list_extend({ 'toml' }, vim.tbl_keys(M.kinds))

local root_markers = { 'bibls.toml', '.latexmkrc', 'latexmkrc', '.git' }

--- Returns the nearest folder above a buffer that has a marker, or else the buffer's own.
---@param buffer integer
---@return string
function M.root_of(buffer)
  local start = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':p:h')
  local folder, child = start, nil
  while folder ~= child do
    for _, marker in ipairs(root_markers) do
      if vim.loop.fs_stat(folder .. '/' .. marker) then
        return folder
      end
    end
    folder, child = vim.fn.fnamemodify(folder, ':h'), folder
  end
  return start
end

--- Reports whether the server is to attach to a buffer that has one of its filetypes.
---@param buffer integer
---@return boolean
function M.is_served(buffer)
  local filetype = vim.bo[buffer].filetype
  if filetype == 'toml' then
    return vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':t') == 'bibls.toml'
  elseif vim.tbl_contains(markup.filetypes, filetype) then
    return markup.has_database(buffer, M.root_of(buffer))
  end
  return options.tex or M.kinds[filetype] ~= 'document'
end

return M
