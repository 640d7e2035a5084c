-- The preview's buffer and split: it draws pages and marks what is under the cursor.
local api = vim.api

local M = {}

local text_marks = api.nvim_create_namespace('bibls.preview')
local cursor_marks = api.nvim_create_namespace('bibls.preview.cursor')

local highlights = {
  BiblsItalic = 'gui=italic cterm=italic',
  BiblsBold = 'gui=bold cterm=bold',
  BiblsUnderline = 'gui=underline cterm=underline',
}
local links = {
  BiblsTitle = 'Title',
  BiblsLabel = 'Identifier',
  BiblsNote = 'Comment',
  BiblsSmallCaps = 'Type',
  BiblsFault = 'DiagnosticUnderlineWarn',
  BiblsMono = 'String',
  BiblsScript = 'Special',
  BiblsLink = 'Underlined',
  BiblsOrigin = 'Visual',
  BiblsRemoved = 'DiffDelete',
  BiblsAdded = 'DiffAdd',
}

local window_options = {
  wrap = true,
  linebreak = true,
  breakindent = true,
  number = false,
  relativenumber = false,
  list = false,
  spell = false,
  foldenable = false,
  signcolumn = 'no',
  colorcolumn = '',
}

--- Defines the highlight groups, which a change of colour scheme clears.
function M.define_highlights()
  for group, attributes in pairs(highlights) do
    vim.cmd(('highlight default %s %s'):format(group, attributes))
  end
  for group, target in pairs(links) do
    vim.cmd(('highlight default link %s %s'):format(group, target))
  end
end

local function set_local(window, name, value)
  api.nvim_win_call(window, function()
    vim.opt_local[name] = value
  end)
end

--- Opens an empty preview at the right, and leaves the cursor where it is.
---@return integer buffer
function M.open()
  local previous = api.nvim_get_current_win()
  local buffer = api.nvim_create_buf(false, true)
  api.nvim_buf_set_name(buffer, 'bibls://preview')
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].undolevels = -1
  vim.cmd('botright vertical sbuffer ' .. buffer)
  for name, value in pairs(window_options) do
    set_local(0, name, value)
  end
  vim.bo[buffer].filetype = 'bibls-preview'
  api.nvim_set_current_win(previous)
  M.define_highlights()
  return buffer
end

local function highlight(buffer, namespace, span, group)
  api.nvim_buf_set_extmark(buffer, namespace, span.row, span.from, { end_col = span.to, hl_group = group })
end

---@param buffer integer
---@param page bibls.Page
function M.draw(buffer, page)
  vim.bo[buffer].modifiable = true
  api.nvim_buf_set_lines(buffer, 0, -1, false, page.lines)
  vim.bo[buffer].modifiable = false
  api.nvim_buf_clear_namespace(buffer, text_marks, 0, -1)
  for _, span in ipairs(page.spans) do
    for _, group in ipairs(span.groups) do
      highlight(buffer, text_marks, span, group)
    end
  end
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    set_local(window, 'breakindentopt', 'shift:' .. (page.indent > 0 and page.indent or 2))
  end
end

---@param location? lsp.Location
---@param cursor lsp.TextDocumentPositionParams
local function contains(location, cursor)
  local function ordered(a, b)
    return a.line < b.line or a.line == b.line and a.character <= b.character
  end
  return location ~= nil
    and ordered(location.range.start, cursor.position)
    and ordered(cursor.position, location.range['end'])
    and vim.uri_to_fname(location.uri) == vim.uri_to_fname(cursor.textDocument.uri)
end

local function written_at(origin, cursor)
  for _, call in ipairs(origin.chain or {}) do
    if contains(call.location, cursor) then
      return true
    end
  end
  return contains(origin.location, cursor)
end

--- Highlights the text that comes from under a source's cursor.
---@param buffer integer
---@param page bibls.Page
---@param cursor lsp.TextDocumentPositionParams
function M.mark_cursor(buffer, page, cursor)
  api.nvim_buf_clear_namespace(buffer, cursor_marks, 0, -1)
  for _, span in ipairs(page.spans) do
    if span.origin and span.origin.kind and written_at(span.origin, cursor) then
      highlight(buffer, cursor_marks, span, 'BiblsOrigin')
    end
  end
  local window = vim.fn.bufwinid(buffer)
  for _, entry in ipairs(page.entries) do
    if window ~= -1 and contains(entry.location, cursor) then
      return api.nvim_win_set_cursor(window, { entry.row + 1, 0 })
    end
  end
end

return M
