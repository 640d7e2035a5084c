local compat = require('bibls.compat')
local t = require('harness')

local mock = vim.fn.fnamemodify(vim.env.BIBLS_TEST_SCRIPT, ':h') .. '/mock_texlab.lua'
local command = { vim.v.progpath, '--clean', '--headless', '--cmd', 'luafile ' .. vim.fn.fnameescape(mock) }
local texlab

local function edit_with_both(file)
  t.edit(file)
  texlab = texlab or vim.lsp.start_client({ name = 'texlab', cmd = command, root_dir = vim.fn.getcwd() })
  vim.lsp.buf_attach_client(0, texlab)
  t.eventually(function()
    -- A request is not sent to a server that is still starting, but Neovim would wait for its answer.
    local client = vim.lsp.get_client_by_id(texlab)
    return client.initialized and client.attached_buffers[vim.api.nvim_get_current_buf()]
  end, true)
end

--- Returns the names of the servers that have something to say at some text.
local function answering(method, text)
  t.find(text)
  local params = vim.lsp.util.make_position_params(0, 'utf-16')
  params.options = { tabSize = 2, insertSpaces = true }
  local names = {}
  for id, reply in pairs(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 20000)) do
    if reply.result and next(reply.result.items or reply.result) then
      table.insert(names, vim.lsp.get_client_by_id(id).name)
    end
  end
  table.sort(names)
  return table.concat(names, ' ')
end

local function messages_of_texlab()
  local found = vim.diagnostic.get(0, { namespace = vim.lsp.diagnostic.get_namespace(texlab) })
  return vim.tbl_map(function(diagnostic)
    return diagnostic.message
  end, found)
end

t.test('in a document, bibls answers on citations and texlab elsewhere', function()
  edit_with_both('paper.tex')
  for _, method in ipairs({ 'completion', 'hover', 'definition' }) do
    t.equal(answering(method, 'nuth84'), 'bibls')
    t.equal(answering(method, 'ocumentclass'), 'texlab')
  end
  t.type('A <Esc>')
  t.eventually(messages_of_texlab, { 'from the build log' })
end)

t.test("CTRL-X CTRL-O brings texlab's proposals outside citations", function()
  edit_with_both('paper.tex')
  t.type('Go\\ref{arti<C-x><C-o>')
  t.eventually(vim.api.nvim_get_current_line, '\\ref{article')
end)

t.test('in a database, only bibls answers', function()
  edit_with_both('refs.bib')
  t.find('1968')
  t.type('i   <Esc>')
  for _, method in ipairs({ 'completion', 'hover', 'formatting' }) do
    t.equal(answering(method, 'rticle'), 'bibls')
  end
  t.eventually(messages_of_texlab, { 'from the build log' })
end)

t.test('the options leave citations, or everything, to texlab', function()
  edit_with_both('paper.tex')
  require('bibls').setup({ texlab = false })
  t.equal(answering('hover', 'nuth84'), 'bibls texlab')

  require('bibls').setup({ texlab = true, tex = false })
  vim.lsp.buf_detach_client(0, compat.client().id)
  t.equal(answering('hover', 'nuth84'), 'texlab')
  t.type('A <Esc>')
  t.eventually(messages_of_texlab, { 'repeated', 'from the build log' })
end)
