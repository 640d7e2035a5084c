-- Makes completions expand their snippets with no set-up, so that @article brings its fields.
local api = vim.api
local menu = require('bibls.menu')

local M = {}

--- Stands at the first tab stop while a snippet is turned into text.
local cursor_mark = '\1'

--- Replaces the word that was just completed by a snippet's text, with the
--- cursor at its first tab stop. This serves where Neovim cannot expand snippets.
---@param word string
---@param snippet string
local function insert(word, snippet)
  local row, column = unpack(api.nvim_win_get_cursor(0))
  local marked = snippet:gsub('([^\\])%$%d+', '%1' .. cursor_mark, 1)
  local lines = vim.split(vim.lsp.util.parse_snippet(marked), '\r?\n')
  local start = column - #word
  local cursor
  for index, line in ipairs(lines) do
    local at = line:find(cursor_mark, 1, true)
    lines[index] = line:gsub(cursor_mark, '')
    if at or index == #lines and not cursor then
      local offset = at and at - 1 or #line
      cursor = { row + index - 1, (index == 1 and start or 0) + offset }
    end
  end
  api.nvim_buf_set_text(0, row - 1, start, row - 1, column, lines)
  api.nvim_win_set_cursor(0, cursor)
end

local function insert_completed()
  local item = vim.v.completed_item
  if type(item.user_data) == 'table' and item.user_data.bibls_snippet then
    insert(item.word, item.user_data.bibls_snippet)
  end
end

--- Proposes keys when an entry's snippet reaches its last tab stop, the placeholder `key`.
local function propose_key()
  local before = api.nvim_get_current_line():match('^(%s*@%w+{)key,$')
  local first = math.min(vim.fn.col('v'), vim.fn.col('.'))
  if before and first == #before + 1 and vim.fn.mode() == 's' and vim.snippet.active() then
    api.nvim_feedkeys(vim.keycode('<C-g>"_c<C-x><C-o>'), 'in', false)
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.enable(client, buffer)
  local group = api.nvim_create_augroup('bibls.snippets.' .. buffer, {})
  if not vim.lsp.completion then
    api.nvim_create_autocmd('CompleteDone', { group = group, buffer = buffer, callback = insert_completed })
    return
  end
  menu.enable(buffer)
  vim.lsp.completion.enable(true, client.id, buffer)
  api.nvim_create_autocmd('ModeChanged', {
    group = group,
    buffer = buffer,
    callback = function()
      if vim.v.event.new_mode == 's' then
        vim.schedule(propose_key) -- the snippet may not have moved the selection yet
      end
    end,
  })
end

return M
