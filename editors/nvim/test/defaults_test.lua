-- Follows :help bibls-snippets with Neovim's own 'completeopt', which the other tests change.
local t = require('harness')

t.test('CTRL-Y accepts the only match, and adds nothing of its own', function()
  local completeopt = vim.go.completeopt
  t.edit('refs.bib')
  t.type('Go<CR>@artic<C-x><C-o>')
  t.eventually(vim.api.nvim_get_current_line, '@article')
  t.type('<C-y>')
  t.type('2031')
  t.eventually(vim.api.nvim_get_current_line, t.containing('= {2031},'))
  t.equal(vim.go.completeopt, completeopt)
end)
