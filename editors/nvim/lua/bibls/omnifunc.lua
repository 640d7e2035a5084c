-- The 'omnifunc' for versions of Neovim without vim.lsp.enable().
local compat = require('bibls.compat')
local menu = require('bibls.menu')

local M = {}

--- Returns an item in the form of complete-items. A snippet is inserted later, by bibls.snippets.
---@param item lsp.CompletionItem
local function match_of(item)
  local match = { word = item.textEdit.newText, abbr = item.label, menu = item.detail, icase = 1 }
  if item.insertTextFormat == vim.lsp.protocol.InsertTextFormat.Snippet then
    match.word = item.label
    match.user_data = { bibls_snippet = item.textEdit.newText }
  end
  return match
end

--- Completes what the server says to replace. The old built-in 'omnifunc' takes a
--- keyword instead, which loses `j-TUG`, `knuth:84` and citations found by title.
function M.complete()
  local client, line, cursor = compat.client(), vim.api.nvim_get_current_line(), vim.api.nvim_win_get_cursor(0)
  if not client then
    return -3 -- cancels the completion; see :help complete-functions
  end
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  compat.call(client, 'request', 'textDocument/completion', params, function(_, list)
    if vim.fn.mode() ~= 'i' or not vim.deep_equal(cursor, vim.api.nvim_win_get_cursor(0)) then
      return
    end
    local first = list and list.items[1]
    if not first then
      return vim.lsp.omnifunc(1, '') -- Outside citations another server, such as texlab, may have proposals.
    end
    local start = vim.str_byteindex(line, first.textEdit.range.start.character, true)
    local typed, matches = line:sub(start + 1, cursor[2]):lower(), {}
    for _, item in ipairs(list.items) do
      if vim.startswith((item.filterText or item.label):lower(), typed) then
        table.insert(matches, match_of(item))
      end
    end
    menu.complete(start + 1, matches)
  end, 0)
  return -2 -- stays in completion mode until the answer comes
end

return M
