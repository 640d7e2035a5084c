local t = require('harness')

local plugin = vim.fn.fnamemodify(vim.api.nvim_get_runtime_file('lua/bibls/init.lua', false)[1], ':h:h:h')

-- Take every bibls off PATH, and keep the tools that a build needs.
local tools = vim.fn.tempname()
vim.fn.mkdir(tools)
for _, name in ipairs({ 'go', 'git', 'gcc', 'as', 'ld' }) do
  vim.loop.fs_symlink(vim.fn.exepath(name), tools .. '/' .. name)
end

t.test('without a server or Go, it says so once', function()
  vim.env.PATH = ''
  vim.cmd('edit refs.bib')
  vim.cmd('edit short.bst')
  t.equal(t.notifications, { 'bibls: cannot build the server, since Go is not installed. Put a bibls binary on PATH.' })
end)

t.test('with Go, it builds the server and attaches', function()
  vim.env.PATH = tools
  vim.cmd('edit refs.bib')
  vim.cmd('BiblsBuild')
  t.eventually(t.said, t.containing('the server is built'), 240)
  t.find('1968')
  t.type('ix')
  t.eventually(t.problems, { '10 undefined-string' })
end)

t.test('it builds again only when the clone has changed', function()
  t.edit('refs.bib')
  t.equal(t.said(), '')
  vim.fn.writefile({ 'an older revision' }, vim.fn.stdpath('data') .. '/bibls/revision')
  vim.cmd('edit short.bst')
  t.eventually(t.said, t.containing('the server is built'), 240)
end)

t.test('a wrong option is named', function()
  require('bibls').setup({ binery = 'x', binary = '/no/such/bibls' })
  vim.cmd('edit refs.bib')
  t.equal(t.notifications, {
    'bibls: unknown option "binery"; see :help bibls-options',
    'bibls: the option `binary` is "/no/such/bibls", but there is no such program',
  })
end)

-- Plugin managers index only a doc/ folder at the root of a clone.
t.test('the help tags are up to date', function()
  local copy = vim.fn.tempname()
  vim.fn.mkdir(copy)
  vim.fn.writefile(vim.fn.readfile(plugin .. '/doc/bibls.txt'), copy .. '/bibls.txt')
  vim.cmd('helptags ' .. copy)
  t.equal(vim.fn.readfile(plugin .. '/doc/tags'), vim.fn.readfile(copy .. '/tags'))
end)
