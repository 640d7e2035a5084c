-- A language server that stands in for texlab. It answers every request, and reports faults under texlab's codes.
local line_one = { start = { line = 0, character = 0 }, ['end'] = { line = 0, character = 1 } }

local function send(message)
  local body = vim.json.encode(vim.tbl_extend('force', message, { jsonrpc = '2.0' }))
  io.stdout:write(('Content-Length: %d\r\n\r\n%s'):format(#body, body))
  io.stdout:flush()
end

local function receive()
  local header = io.stdin:read('*l')
  if header then
    io.stdin:read('*l')
    return vim.json.decode(io.stdin:read(tonumber(header:match('%d+'))))
  end
end

local function answer(method, document)
  local answers = {
    initialize = {
      capabilities = {
        textDocumentSync = 1,
        completionProvider = vim.empty_dict(),
        hoverProvider = true,
        definitionProvider = true,
        documentFormattingProvider = true,
      },
    },
    ['textDocument/completion'] = { isIncomplete = false, items = { { label = 'knuth84' }, { label = 'article' } } },
    ['textDocument/hover'] = { contents = 'from texlab' },
    ['textDocument/definition'] = { { uri = document.uri, range = line_one } },
    ['textDocument/formatting'] = { { range = line_one, newText = 'from texlab' } },
  }
  return answers[method] or vim.NIL
end

local function publish(document)
  local code = document.uri:match('%.bib$') and 13 or 11
  local diagnostics = {
    { range = line_one, source = 'texlab', code = code, message = 'repeated' },
    { range = line_one, source = 'latex', message = 'from the build log' },
  }
  send({ method = 'textDocument/publishDiagnostics', params = { uri = document.uri, diagnostics = diagnostics } })
end

for message in receive do
  local document = type(message.params) == 'table' and message.params.textDocument or {}
  if message.id then
    send({ id = message.id, result = answer(message.method, document) })
  elseif message.method == 'textDocument/didChange' then
    publish(document)
  elseif message.method == 'exit' then
    break
  end
end
os.exit(0)
