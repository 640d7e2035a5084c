local t = require('harness')

vim.o.completeopt = 'menuone,noselect'

t.test('Markdown completes a citation by its title', function()
  vim.fn.writefile({ '---', 'bibliography: refs.bib', '---', '', 'See @knuth84' }, 'notes.md')
  t.edit('notes.md')
  t.find('knuth84')
  t.type('cwrandom<C-x><C-o>')
  t.eventually(function()
    return vim.inspect(vim.fn.complete_info({ 'items' }).items)
  end, t.containing('erdos59'))
  t.type('<Esc>')
end)

t.test('Markdown without a database is not attached', function()
  local folder = vim.fn.tempname() .. '/a/b/c'
  vim.fn.mkdir(folder, 'p')
  vim.cmd('edit ' .. folder .. '/notes.md')
  local buffer = vim.api.nvim_get_current_buf()
  t.equal(require('bibls.markup').has_database(buffer, folder), false)
  t.equal(next(vim.lsp.buf_get_clients(buffer)), nil)
end)

t.test('the setting `databases` gives Markdown a database', function()
  local folder = vim.fn.tempname() .. '/a/b/c'
  vim.fn.mkdir(folder, 'p')
  vim.fn.writefile({ 'See @knuth84 and @knuth48.' }, folder .. '/notes.md')
  require('bibls').setup({ settings = { databases = { vim.fn.getcwd() .. '/refs.bib' } } })
  t.edit(folder .. '/notes.md')
  t.eventually(t.problems, { '1 undefined-citation' })
end)
