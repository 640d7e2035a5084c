-- Runs tests as coroutines. While one waits, Neovim's main loop runs, so typed
-- keys, autocommands and the server's answers arrive just as they do for a user.
local M = {}

local tests = {}

--- What the plugin has told the user during the running test.
M.notifications = {}

function M.test(name, body)
  table.insert(tests, { name = name, body = body })
end

local function sleep(ms)
  local thread = coroutine.running()
  vim.defer_fn(function()
    assert(coroutine.resume(thread))
  end, ms)
  coroutine.yield()
end

function M.equal(got, want)
  if not vim.deep_equal(got, want) then
    error(('got %s, want %s'):format(vim.inspect(got), vim.inspect(want)), 2)
  end
end

--- Waits until `get()` equals `want`, or holds it if `want` is wrapped by `containing`.
function M.eventually(get, want, seconds)
  local got
  for _ = 1, (seconds or 20) * 50 do
    got = get()
    if type(want) == 'function' and want(got) or vim.deep_equal(got, want) then
      return got
    end
    sleep(20)
  end
  error(('still %s, want %s'):format(vim.inspect(got), vim.inspect(want)), 2)
end

function M.containing(part)
  return function(text)
    return text:find(part, 1, true) ~= nil
  end
end

--- Types keys, and waits until Neovim has taken them all.
function M.type(keys)
  local typed = (vim.g.typed or 0) + 1
  vim.api.nvim_input(('%s<Cmd>let g:typed = %d<CR>'):format(keys, typed))
  M.eventually(function()
    return vim.g.typed
  end, typed)
end

function M.client()
  return require('bibls.compat').client()
end

function M.edit(file)
  vim.cmd('edit ' .. vim.fn.fnameescape(file))
  M.eventually(function()
    return M.client() ~= nil and M.client().attached_buffers[vim.api.nvim_get_current_buf()]
  end, true)
end

--- Puts the cursor at the start of the first occurrence of some text.
function M.find(text)
  vim.fn.setreg('/', '\\V\\C' .. vim.fn.escape(text, '\\'))
  M.type('G$n')
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

--- Returns the file's name and the rest of the line from the cursor on.
function M.place()
  return vim.fn.expand('%:t') .. ' ' .. vim.fn.getline('.'):sub(vim.fn.col('.'))
end

--- Returns the current buffer's errors and warnings, as "line code".
function M.problems()
  return vim.tbl_map(function(diagnostic)
    return ('%d %s'):format(diagnostic.lnum + 1, diagnostic.code or diagnostic.user_data.lsp.code)
  end, vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } }))
end

function M.said()
  return table.concat(M.notifications, '\n')
end

--- Makes the next vim.ui.select choose the first item whose label holds some text.
function M.choose(text)
  vim.ui.select = function(items, options, on_choice)
    local labels = vim.tbl_map(options.format_item, items)
    for index, label in ipairs(labels) do
      if label:find(text, 1, true) then
        return on_choice(items[index], index)
      end
    end
    error(text .. ' is not among ' .. vim.inspect(labels))
  end
end

local function run_one(test)
  M.notifications, vim.v.errmsg = {}, ''
  local ok, problem = pcall(function()
    test.body()
    M.equal(vim.v.errmsg, '')
  end)
  local verdict = ok and 'ok   ' .. test.name or ('FAIL %s\n%s\n%s'):format(test.name, problem, M.said())
  io.stdout:write(verdict, '\n')
  M.type('<Esc>')
  vim.cmd('silent! %bwipeout!')
  return ok
end

function M.run(script)
  vim.o.more = false
  vim.o.cmdheight = 10 -- A long message must not wait for Enter.
  vim.notify = function(message)
    table.insert(M.notifications, message)
  end
  coroutine.wrap(function()
    local loaded, problem = pcall(dofile, script)
    local failed = loaded and 0 or 1
    for _, test in ipairs(tests) do
      failed = failed + (run_one(test) and 0 or 1)
    end
    io.stdout:write(('%s\n%d passed, %d failed\n'):format(problem or '', #tests - failed, failed))
    vim.cmd(failed == 0 and 'qall!' or 'cquit')
  end)()
end

return M
