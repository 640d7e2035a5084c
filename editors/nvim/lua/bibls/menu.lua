-- Shows the menu of completions for a single match too. By default Neovim does not, so a
-- snippet is not expanded, and CTRL-Y copies a character from the line above.
local M = {}

---@param completeopt string
---@return string
local function with_menuone(completeopt)
  local flags = vim.split(completeopt, ',')
  if vim.tbl_contains(flags, 'menu') and not vim.tbl_contains(flags, 'menuone') then
    return completeopt .. ',menuone'
  end
  return completeopt
end

--- For versions in which a buffer has a 'completeopt' of its own.
---@param buffer integer
function M.enable(buffer)
  local current = vim.api.nvim_buf_call(buffer, function()
    return vim.o.completeopt
  end)
  if with_menuone(current) ~= current then
    vim.bo[buffer].completeopt = with_menuone(current)
  end
end

--- Stands for complete() in older versions, and changes the global option until the menu closes.
---@param column integer from 1
---@param matches table[]
function M.complete(column, matches)
  local saved = vim.go.completeopt
  local function restore()
    vim.go.completeopt = saved
  end
  vim.go.completeopt = with_menuone(saved)
  vim.fn.complete(column, matches)
  if vim.fn.pumvisible() == 0 then
    return restore()
  end
  vim.api.nvim_create_autocmd('CompleteDone', { once = true, callback = restore })
end

return M
