-- Decides whether a Markdown or Typst buffer has a database. Most have none, and start no server.
local compat = require('bibls.compat')
local options = require('bibls.options')

local M = {}

---@type string[]
M.filetypes = { 'markdown', 'pandoc', 'quarto', 'rmd', 'typst' }

---@param folder string
---@param pattern string
---@return boolean
local function holds(folder, pattern)
  return #vim.fn.globpath(vim.fn.escape(folder, ',*?[{'), pattern, true, true) > 0
end

--- Reports whether the buffer or the settings name a database, or its project holds one or has settings.
---@param buffer integer
---@param root string the project's folder
---@return boolean
function M.has_database(buffer, root)
  if options.settings.databases or compat.configured_settings().databases then
    return true
  end
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, -1, false)) do
    if line:find('bibliography[:(]') then
      return true
    end
  end
  -- A chapter may stand two folders below its main file, with no marker above either.
  local folder = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':p:h')
  local level = 0
  while level < 3 or #folder >= #root do
    if holds(folder, '*.bib') or holds(folder, 'bibls.toml') or holds(folder, '_quarto.y*ml') then
      return true
    end
    local parent = vim.fn.fnamemodify(folder, ':h')
    if parent == folder then
      break
    end
    folder, level = parent, level + 1
  end
  return holds(root, '*/*.bib')
end

return M
