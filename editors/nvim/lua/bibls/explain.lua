-- Shows the manual's article on a diagnostic code or a built-in.
local notify = require('bibls.notify')
local server = require('bibls.server')

local M = {}

--- Returns the code of the diagnostic under the cursor, or else of the first on its line.
---@return string?
local function code_at_cursor()
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  local code
  for _, diagnostic in ipairs(vim.diagnostic.get(0, { lnum = row - 1 })) do
    local under_cursor = diagnostic.col <= column and column < diagnostic.end_col
    if diagnostic.source == 'bibls' and (under_cursor or not code) then
      code = diagnostic.code or diagnostic.user_data.lsp.code -- where Neovim 0.7 keeps it
    end
  end
  return code
end

---@param name? string by default the code at the cursor
function M.show(name)
  name = name or code_at_cursor()
  if not name then
    return notify.error('this line has no diagnostic; name one, as in :BiblsExplain missing-field')
  end
  server.execute('bibls.explain', { name = name }, function(problem, result)
    if problem then
      return notify.error(problem)
    end
    local lines = vim.split(vim.trim(result.markdown), '\n', { plain = true })
    vim.lsp.util.open_floating_preview(lines, 'markdown', { focus_id = 'bibls.explain.' .. name, max_width = 80 })
  end)
end

return M
