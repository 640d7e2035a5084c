local t = require('harness')

vim.o.completeopt = 'menuone,noselect'

local function completions()
  return table.concat(vim.tbl_map(function(item)
    return item.abbr
  end, vim.fn.complete_info({ 'items' }).items), '\n')
end

local function hover()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= '' then
      return t.text(vim.api.nvim_win_get_buf(window))
    end
  end
  return ''
end

t.test('a diagnostic comes and goes while typing', function()
  t.edit('refs.bib')
  t.find('1968')
  t.type('ix')
  t.eventually(t.problems, { '10 undefined-string' })
  t.type('<BS>')
  t.eventually(t.problems, {})
end)

t.test('a diagnostic stands on its token after wide characters', function()
  t.edit('refs.bib')
  t.find('1968')
  t.type('i{𝒜é} # x')
  t.eventually(t.problems, { '10 undefined-string' })
  local diagnostic = vim.diagnostic.get(0, { lnum = 9 })[1]
  t.equal(vim.fn.getline(10):sub(diagnostic.col + 1, diagnostic.end_col), 'x1968')
end)

t.test('a style completes built-ins and explains them', function()
  t.edit('short.bst')
  t.find('format.name$')
  vim.lsp.buf.hover()
  t.eventually(hover, t.containing('format.name$ ('))
  t.type('ipur <Left><C-x><C-o>')
  t.eventually(completions, 'purify$')
end)

t.test('a name with a hyphen completes as a whole', function()
  t.edit('refs.bib')
  t.type('O@string{j-ACM = "Journal of the ACM"}<Esc>')
  t.find('cacm,')
  t.type('ciw{é} # j-A<C-x><C-o>')
  t.eventually(completions, t.containing('j-ACM'))
  t.type('<C-n><C-y>')
  t.equal(vim.api.nvim_get_current_line(), '  journal = {é} # j-ACM,')
end)

t.test('an entry type brings its fields, and a key is proposed last', function()
  vim.fn.mkdir('alone')
  vim.fn.writefile({ 'dialect = "bibtex"' }, 'alone/bibls.toml')
  t.edit('alone/new.bib')
  t.type('i@artic<C-x><C-o>')
  t.eventually(completions, 'article')
  t.type('<C-n><C-y>')
  t.eventually(vim.api.nvim_get_current_line, '  author = {},')
  t.type('Odo Velra')
  local fields = '  author = {Odo Velra},\n  title = {},\n  journal = {},\n  year = {},\n}'
  t.equal(t.text(0), '@article{key,\n' .. fields)
  if vim.lsp.completion then
    for _ = 1, 4 do
      t.type('<Tab>')
    end
  else
    t.type('<Esc>gg$i<C-x><C-o>')
  end
  t.eventually(completions, t.containing('velra'))
  t.type('<C-n><C-y>')
  t.equal(t.text(0), '@article{velra,\n' .. fields)
end)

t.test(':BiblsExplain shows the article on the diagnostic at the cursor', function()
  t.edit('refs.bib')
  t.find('1968')
  t.type('ix<Esc>')
  t.eventually(t.problems, { '10 undefined-string' })
  vim.cmd('BiblsExplain')
  t.eventually(hover, t.containing('A bare word in a value'))
end)

t.test(':BiblsExport writes the cited entries, and replaces a file only when told to', function()
  t.edit('paper.tex')
  vim.cmd('BiblsExport cited\\ works.bib')
  t.eventually(t.said, 'bibls: wrote cited works.bib')
  t.equal(vim.fn.matchstr(vim.fn.readfile('cited works.bib'), '^@book.*'), '@book{knuth84,')
  vim.cmd('BiblsExport cited\\ works.bib')
  t.eventually(t.said, t.containing('add ! to replace it'))
  vim.cmd('BiblsExport! refs.bib')
  t.eventually(t.said, t.containing('choose another name'))
end)

t.test('a wrong citation in an unopened document is reported', function()
  t.edit('refs.bib')
  t.find('knuth84')
  t.type('x')
  t.eventually(function()
    local found = vim.diagnostic.get(vim.fn.bufadd('paper.tex'))[1]
    return found and found.message or ''
  end, t.containing('knuth84'))
end)

t.test(':BiblsComment switches a field off and on', function()
  t.edit('refs.bib')
  t.find('volume')
  vim.cmd('BiblsComment')
  t.eventually(vim.api.nvim_get_current_line, t.containing('OPTvolume'))
  vim.cmd('BiblsComment')
  t.eventually(vim.api.nvim_get_current_line, '  volume  = 11,')
end)

t.test('a document completes citations and leads to the entry', function()
  t.edit('paper.tex')
  t.find('knuth84')
  t.type('ciwrandom<C-x><C-o>')
  t.eventually(completions, t.containing('erdos59'))
  t.type('<Esc>')
  t.find('dijkstra68')
  vim.lsp.buf.definition()
  t.eventually(t.place, 'refs.bib dijkstra68,')
end)

t.test('renaming a key changes the document too', function()
  t.edit('refs.bib')
  t.find('knuth84')
  vim.lsp.buf.rename('texbook')
  t.eventually(vim.api.nvim_get_current_line, '@book{texbook,')
  t.eventually(function()
    return t.text(vim.fn.bufadd('paper.tex'))
  end, t.containing('\\cite{texbook}'))
end)

t.test('a quick fix mends the text', function()
  t.edit('short.bst')
  t.find('first.author ": "')
  t.type('x')
  t.eventually(t.problems, { '12 undefined-name' })
  t.choose('first.author')
  vim.lsp.buf.code_action()
  t.eventually(vim.api.nvim_get_current_line, '  first.author ": " * write$')
end)

t.test('settings reach the running server', function()
  t.edit('refs.bib')
  t.find('1968')
  t.type('ix<Esc>')
  t.eventually(t.problems, { '10 undefined-string' })
  require('bibls').setup({ settings = { rules = { ['undefined-string'] = 'off' } } })
  t.eventually(t.problems, {})
  require('bibls').setup({ settings = { rules = { ['undefined-string'] = 'warning' } } })
  t.eventually(t.problems, { '10 undefined-string' })
end)

t.test('bibls.toml is checked, and other TOML is left alone', function()
  vim.cmd('edit other.toml')
  local other = vim.api.nvim_get_current_buf()
  t.edit('bibls.toml')
  t.type('istlye = "plain"<Esc>')
  t.eventually(function()
    return (vim.diagnostic.get(0)[1] or { message = '' }).message
  end, t.containing('stlye'))
  t.equal(t.client().attached_buffers[other], nil)
end)

t.test('one server serves several folders, and comes back after a restart', function()
  t.edit('refs.bib')
  local first = t.client()
  local elsewhere = vim.fn.tempname()
  vim.fn.mkdir(elsewhere)
  t.edit(elsewhere .. '/new.bib')
  t.equal(t.client().id, first.id)
  t.equal(#first.workspace_folders, 2)

  vim.cmd('BiblsRestart')
  t.type('i@misc{a, title = nothing}<Esc>')
  t.eventually(t.problems, function(problems)
    return vim.tbl_contains(problems, '1 undefined-string')
  end)
  t.equal(t.client().id > first.id, true)
end)

t.test('the health report names the server', function()
  t.edit('refs.bib')
  vim.cmd('checkhealth bibls')
  local report = t.eventually(function()
    return t.text(0)
  end, t.containing('The server is running'))
  t.equal(report:find('ERROR'), nil)
end)
