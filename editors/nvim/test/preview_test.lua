local t = require('harness')

local function buffer()
  return vim.fn.bufnr('bibls://preview')
end

local function preview()
  return buffer() == -1 and '' or (t.text(buffer()):gsub('\u{a0}', ' '))
end

local function shows(text)
  return t.eventually(preview, t.containing(text))
end

local function open(file, at)
  t.edit(file)
  t.find(at)
  vim.cmd('BiblsPreview')
end

local function enter_preview(at)
  vim.api.nvim_set_current_win(vim.fn.bufwinid(buffer()))
  t.find(at)
end

--- Returns the pieces of the preview that have a highlight group.
local function highlighted(namespace, group)
  local id, pieces = vim.api.nvim_get_namespaces()[namespace], {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer(), id, 0, -1, { details = true })) do
    local row, column, details = mark[2], mark[3], mark[4]
    if details.hl_group == group then
      table.insert(pieces, vim.api.nvim_buf_get_text(buffer(), row, column, row, details.end_col, {})[1])
    end
  end
  return table.concat(pieces)
end

t.test('one entry is shown with its citation', function()
  open('refs.bib', 'knuth84')
  shows('Cited as [2]')
end)

t.test('it follows the cursor and unsaved edits', function()
  open('refs.bib', 'Go To')
  shows('Edsger W. Dijkstra: Go To Statement Considered Harmful (1968)')
  t.equal(highlighted('bibls.preview', 'BiblsItalic'), 'Go To Statement Considered Harmful')
  t.find('Random')
  t.equal(shows('Paul Erdős: On Random Graphs I (1959)'):find('Dijkstra'), nil)
  t.type('iVery ')
  shows('On Very Random Graphs')
end)

t.test('Enter leads to the field', function()
  open('refs.bib', 'Random')
  shows('Erdős')
  enter_preview('1959')
  t.type('<CR>')
  t.eventually(t.place, 'refs.bib 1959,')
end)

t.test('Enter leads to the token, whose edits show at once', function()
  open('refs.bib', 'Random')
  shows('Erdős')
  enter_preview(': On')
  t.type('<CR>')
  t.eventually(t.place, 'short.bst ": " * write$')
  t.eventually(function()
    return highlighted('bibls.preview.cursor', 'BiblsOrigin')
  end, ': ')
  t.type('lr;')
  t.equal(shows('Erdős; On Random'):find('Dijkstra'), nil)
end)

t.test('K leads to a caller', function()
  open('refs.bib', 'Random')
  shows('Erdős')
  enter_preview(': On')
  t.choose('short.bst:21')
  t.type('K')
  t.eventually(t.place, 'short.bst reference }')
end)

t.test('a half-typed style keeps the last good output', function()
  open('short.bst', 'first.author ": "')
  shows('Dijkstra')
  t.type('i{<Esc>')
  t.equal(shows('Stale'):find('Dijkstra') ~= nil, true)
  t.type('x')
  t.eventually(function()
    return preview():find('Stale') == nil
  end, true)
end)

t.test('a message leads to its place', function()
  open('refs.bib', 'year    = 1959')
  t.type('dd')
  t.equal(shows('no year in erdos59'):match('%d+ warnings?'), '1 warning')
  enter_preview('no year')
  t.type('<CR>')
  t.eventually(t.place, t.containing('refs.bib'))
end)

t.test('keys change the scope, the form and the style', function()
  open('refs.bib', 'Random')
  shows('Erdős')
  enter_preview('Erdős')
  t.type('a')
  t.equal(shows('Knuth'):find('Erdős'), nil)
  t.type('a')
  shows('Shannon')
  t.type('r')
  shows('\\bibitem{erdos59}\nPaul Erd{\\H{o}}s')
  t.choose('bibls')
  t.type('rs')
  t.eventually(function()
    return preview():match('^%S*')
  end, 'bibls')
  t.type('q')
  t.eventually(buffer, -1)
end)

t.test('B shows another bibliography', function()
  vim.fn.mkdir('lists')
  vim.fn.writefile({ '@misc{book, title = {A Book}}', '@misc{site, title = {A Site}}' }, 'lists/own.bib')
  vim.fn.writefile({
    [[\documentclass{article}\usepackage{multibib}\newcites{web}{Sites}\begin{document}]],
    [[\cite{book}\citeweb{site}\bibliography{own}\bibliographyweb{own}\end{document}]],
  }, 'lists/main.tex')
  open('lists/main.tex', 'book')
  shows('A Book')
  enter_preview('A Book')
  t.choose('web')
  t.type('B')
  t.equal(shows('A Site'):match('^[^\n]*'):find(' · web · ') ~= nil, true)
end)

t.test('Enter opens the embedded style', function()
  t.edit('refs.bib')
  t.find('Random')
  vim.cmd('BiblsPreview bibls')
  shows('Publicationes')
  enter_preview(' and ')
  t.type('l<CR>')
  t.eventually(t.place, t.containing('bibls.bst "'))
  t.equal({ vim.bo.filetype, vim.bo.modifiable }, { 'bst', false })
  t.eventually(function()
    return highlighted('bibls.preview.cursor', 'BiblsOrigin')
  end, t.containing('and'))
end)

t.test('a long list is shown a page at a time', function()
  local lines = {}
  for number = 1, 150 do
    lines[number] = ('@misc{k%d, author = {Anon}, title = {Part %d}, year = 2000}'):format(number, number)
  end
  vim.fn.writefile(lines, 'long.bib')
  open('long.bib', 'k1')
  shows('Part 1')
  enter_preview('Part')
  t.type('aa')
  shows('100 of 150 entries')
  t.type('m')
  t.eventually(function()
    return select(2, preview():gsub('Part %d', ''))
  end, 150)
end)

t.test('a style that does not exist is an error', function()
  t.edit('refs.bib')
  vim.cmd('BiblsPreview no-such-style')
  t.equal(shows('no-such-style'):find('Dijkstra'), nil)
end)

t.test('styles complete, and the selected one is used', function()
  open('refs.bib', 'Random')
  shows('short')
  t.equal(vim.tbl_contains(vim.fn.getcompletion('BiblsStyle sho', 'cmdline'), 'short'), true)
  vim.cmd('BiblsStyle bibls')
  shows('Publicationes')
  t.choose('(automatic)')
  vim.cmd('BiblsStyle')
  shows('Erdős: On Random')
end)

t.test('a witness is previewed and handed to nvim-dap', function()
  t.edit('short.bst')
  t.find('title or.blank')
  t.type('ct*title <Esc>b')
  t.eventually(t.problems, { '13 maybe-missing' })
  local diagnostic = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.WARN })[1]
  vim.api.nvim_win_set_cursor(0, { diagnostic.lnum + 1, diagnostic.col })
  t.choose('Preview')
  vim.lsp.buf.code_action()
  shows('witness')

  local launched = {}
  package.loaded.dap = { adapters = {}, run = function(config) launched = config end }
  vim.cmd('silent write')
  t.choose('Debug')
  vim.lsp.buf.code_action()
  t.eventually(function()
    return launched.database or ''
  end, t.containing('@'))
  t.equal(launched.style, vim.fn.expand('%:p'))
  package.loaded.dap.adapters.bibls(function(adapter)
    launched = adapter
  end)
  t.equal(launched, { type = 'executable', command = vim.fn.exepath('bibls'), args = { 'dap' } })
end)

t.test('d compares the style with its saved version', function()
  open('short.bst', '": "')
  shows('Dijkstra: Go To')
  t.type('lr;')
  enter_preview('Dijkstra')
  t.type('d')
  shows('":" becomes ";"')
  shows('+ [1] Edsger W. Dijkstra; Go To')
  t.equal(highlighted('bibls.preview', 'BiblsRemoved'), ':::::')
  t.equal(highlighted('bibls.preview', 'BiblsAdded'), ';;;;;')
  t.type('d')
  shows('g? for keys')
end)

t.test('K leads to the built-in that changed the text', function()
  open('refs.bib', 'Go To')
  shows('Dijkstra')
  enter_preview('Dijkstra')
  t.choose('changed by format.name$ in first.author')
  t.type('K')
  t.eventually(t.place, 'short.bst format.name$ } if$ }')
end)

t.test('c copies a style into the project', function()
  t.edit('paper.tex')
  vim.cmd('%s/{short}/{bibls}/')
  vim.cmd('BiblsPreview')
  shows('Communications of the ACM')
  enter_preview('Dijkstra')
  t.type('c')
  shows('bibls-custom')
  t.equal(t.text(vim.fn.bufnr('paper.tex')):match('style{(.-)}'), 'bibls-custom')
  t.equal(vim.fn.delete('bibls-custom.bst'), 0)
end)
