-- The live preview: decides what to show, and follows edits and the cursor.
local api = vim.api
local buffers = require('bibls.buffers')
local changes = require('bibls.preview.changes')
local compat = require('bibls.compat')
local embedded = require('bibls.embedded')
local keys = require('bibls.preview.keys')
local notify = require('bibls.notify')
local page = require('bibls.preview.page')
local server = require('bibls.server')
local view = require('bibls.preview.view')

local M = {}

--- How many entries are shown at first, and added on request.
local page_size = 100
--- Keystrokes closer together than this cause one run of the style.
local debounce_ms = 60
--- The scopes that make sense for each kind of file, the default first.
local scopes = { database = { 'cursor', 'cited', 'all' }, style = { 'all', 'cited' }, document = { 'cited', 'all' } }

--- Everything that decides what is shown.
---@class bibls.Query
---@field uri string
---@field kind string
---@field scope string
---@field limit integer
---@field style? string
---@field bibliography? string
---@field keys? string[]
---@field database? string a witness
---@field position? lsp.Position
---@field raw? boolean
---@field changes? boolean compares the style with its saved version

---@class bibls.Preview
---@field buffer integer
---@field query bibls.Query
---@field page? bibls.Page
---@field bibliographies? string[] the document's, if it has several
---@field sources table<string, true> the files that the page was made from
---@field timer uv.uv_timer_t
---@field cancel? function cancels the running request
---@field jumping? boolean
---@field jump_target? lsp.TextDocumentPositionParams where the last jump put the cursor
local Preview = {}
Preview.__index = Preview

---@type bibls.Preview?
local current

local function encoding()
  local client = compat.client()
  return client and client.offset_encoding or 'utf-16'
end

local function cursor()
  local position = vim.lsp.util.make_position_params(0, encoding()).position
  return { textDocument = { uri = embedded.current_uri() }, position = position }
end

local function sources_of(result)
  local files = {}
  if result.styleUri then
    files[vim.uri_to_fname(result.styleUri)] = true
  end
  for _, list in ipairs({ result.entries or {}, result.origins or {} }) do
    for _, item in ipairs(list) do
      if item.location then
        files[vim.uri_to_fname(item.location.uri)] = true
      end
    end
  end
  return files
end

function Preview:request()
  local query = self.query
  local compares = query.changes
  if self.cancel then
    self.cancel()
  end
  self.cancel = server.execute(compares and 'bibls.diff' or 'bibls.preview', {
    uri = query.uri,
    style = query.style,
    bibliography = query.bibliography,
    keys = query.keys,
    database = query.database,
    scope = not (query.keys or query.database) and query.scope or nil,
    position = query.position,
    limit = query.limit,
    format = query.raw and 'bbl' or 'text',
    provenance = true,
  }, function(problem, result)
    if current == self then
      self.page = compares and changes.layout(problem, result) or page.layout(query, problem, result)
      if result and not compares then
        self.sources = sources_of(result)
        self.bibliographies = result.bibliographies
      end
      view.draw(self.buffer, self.page)
      self:mark_cursor()
    end
  end)
end

--- Changes the query, where false removes a field, and asks again shortly.
---@param change? table
function Preview:update(change)
  for name, value in pairs(change or {}) do
    self.query[name] = value or nil
  end
  self.timer:start(debounce_ms, 0, vim.schedule_wrap(function()
    if current == self then
      self:request()
    end
  end))
end

--- Shows the current buffer.
function Preview:retarget(subject)
  local kind, old = buffers.kinds[vim.bo.filetype], self.query
  self.query = {
    uri = embedded.current_uri(),
    kind = kind,
    scope = kind == old.kind and old.scope or scopes[kind][1],
    limit = page_size,
    style = subject.style,
    bibliography = subject.bibliography,
    keys = subject.keys,
    database = subject.database,
    position = cursor().position,
    raw = old.raw,
  }
  self:update()
end

function Preview:mark_cursor()
  if self.page and buffers.kinds[vim.bo.filetype] then
    view.mark_cursor(self.buffer, self.page, cursor())
  end
end

--- Shows the buffer just entered, unless the output came from it: one can then edit it and watch.
function Preview:follow_buffer()
  local kind = buffers.kinds[vim.bo.filetype]
  local uri = embedded.current_uri()
  local related = uri == self.query.uri or self.sources[vim.uri_to_fname(uri)]
  if not related and not self.jumping and (kind == 'database' or kind == 'style') then
    self:retarget({ style = kind == 'database' and self.query.style or nil })
  end
end

function Preview:follow_cursor()
  if api.nvim_get_current_buf() == self.buffer then
    local origin = self:origin()
    local text = origin and origin.kind and keys.describe(origin) or ''
    return api.nvim_echo({ { vim.fn.strcharpart(text, 0, vim.v.echospace) } }, false, {})
  end
  self:mark_cursor()
  if embedded.current_uri() == self.query.uri and not vim.deep_equal(cursor(), self.jump_target) then
    self.jump_target = nil
    self.query.position = cursor().position
    if self.query.scope == 'cursor' then
      self:update({ keys = false })
    end
  end
end

--- Returns the origin of the text under the preview's cursor.
---@return bibls.Origin?
function Preview:origin()
  local row, column = unpack(api.nvim_win_get_cursor(0))
  return self.page and self.page:origin_at(row - 1, column)
end

--- Goes to a place, in a window that shows its file already or else beside the preview.
local function go_to(location)
  local uri = embedded.open(location.uri)
  local window = vim.fn.bufwinid(vim.uri_to_bufnr(uri))
  if window ~= -1 then
    api.nvim_set_current_win(window)
  else
    vim.cmd(vim.fn.winnr('$') > 1 and 'wincmd p' or 'topleft vnew')
  end
  compat.jump({ uri = uri, range = location.range }, encoding())
end

--- Goes to a place without changing what is shown.
---@param location lsp.Location
function Preview:jump(location)
  self.jumping = true
  local ok, problem = pcall(go_to, location)
  self.jumping = false
  self.jump_target = cursor()
  if not ok then
    notify.error(tostring(problem))
  end
end

function Preview:next_scope()
  local offered = scopes[self.query.kind]
  local following = offered[(vim.fn.index(offered, self.query.scope) + 1) % #offered + 1]
  self:update({ scope = following, keys = false, database = false, limit = page_size })
end

function Preview:pick_bibliography()
  if not self.bibliographies then
    return notify.error('there is no other bibliography to show')
  end
  vim.ui.select(self.bibliographies, { prompt = 'Bibliography', format_item = tostring }, function(name)
    if name then
      self:update({ bibliography = name, keys = false, limit = page_size })
    end
  end)
end

function Preview:toggle_raw()
  self:update({ raw = not self.query.raw })
end

function Preview:toggle_changes()
  self:update({ changes = not self.query.changes })
end

function Preview:copy_style()
  server.execute('bibls.copyStyle', { uri = self.query.uri }, function(problem)
    if problem then
      return notify.error(problem)
    end
    M.refresh()
  end)
end

function Preview:show_more()
  self:update({ limit = self.query.limit + page_size })
end

function Preview:close()
  api.nvim_buf_delete(self.buffer, { force = true })
end

---@return bibls.Preview
local function create()
  local self = setmetatable({ buffer = view.open(), query = {}, sources = {}, timer = vim.loop.new_timer() }, Preview)
  local group = api.nvim_create_augroup('bibls.preview', {})
  local function on(events, action, buffer)
    -- A callback that returns true would be removed.
    local function callback()
      action(self)
    end
    api.nvim_create_autocmd(events, { group = group, buffer = buffer, callback = callback })
  end
  on({ 'TextChanged', 'TextChangedI', 'TextChangedP', 'BufWritePost', 'FocusGained' }, function()
    if buffers.kinds[vim.bo.filetype] then
      self:update()
    end
  end)
  on({ 'CursorMoved', 'CursorMovedI' }, self.follow_cursor)
  on('BufEnter', self.follow_buffer)
  on('ColorScheme', view.define_highlights)
  on('BufWipeout', function()
    current = nil
    self.timer:close()
    api.nvim_clear_autocmds({ group = group })
  end, self.buffer)
  keys.bind(self)
  return self
end

--- Opens the preview of the current buffer.
---@param subject { style?: string, bibliography?: string, keys?: string[], database?: string }
function M.open(subject)
  if not buffers.kinds[vim.bo.filetype] then
    return notify.error('only databases, styles and documents have a preview')
  end
  if current and vim.fn.bufwinid(current.buffer) == -1 then
    current:close() -- It is in another tab page.
  end
  current = current or create()
  current:retarget(subject)
end

--- Runs the style again, if the preview is open.
function M.refresh()
  if current then
    current:update()
  end
end

return M
