-- Lays out a result of bibls.preview as lines and spans. It touches no buffer.
local M = {}

---@alias bibls.Call { name: string, location?: lsp.Location }

--- A place that Enter or K can lead to.
---@class bibls.Origin
---@field label string
---@field kind? 'token'|'field'
---@field location? lsp.Location
---@field chain? bibls.Call[] the calls that made the text
---@field writer? bibls.Call[] the calls that wrote it out
---@field changes? { builtin: string, name: string, location: lsp.Location }[] the built-ins that changed it

---@class bibls.Span
---@field row integer from 0
---@field from integer a byte column, from 0
---@field to integer the column after the last
---@field groups string[] highlight groups
---@field origin? bibls.Origin

---@class bibls.Page
---@field lines string[]
---@field spans bibls.Span[]
---@field entries { row: integer, location?: lsp.Location }[]
---@field indent integer the width of the labels
local Page = {}
Page.__index = Page

local mark_groups = {
  italic = 'BiblsItalic',
  bold = 'BiblsBold',
  smallcaps = 'BiblsSmallCaps',
  mono = 'BiblsMono',
  underline = 'BiblsUnderline',
  superscript = 'BiblsScript',
  subscript = 'BiblsScript',
  fault = 'BiblsFault',
}
local severity_groups = { error = 'DiagnosticError', warning = 'DiagnosticWarn' }
local scope_names = { cursor = 'entry under the cursor', cited = 'cited entries', all = 'all entries' }

--- Returns a place as in "plain.bst:42".
---@param location lsp.Location
function M.place_name(location)
  local name = vim.uri_to_fname(location.uri):match('[^/\\:]*$')
  return ('%s:%d'):format(name, location.range.start.line + 1)
end

--- Returns an empty page.
---@return bibls.Page
function M.new()
  return setmetatable({ lines = { '' }, spans = {}, entries = {}, indent = 0 }, Page)
end

--- Returns the highlight groups for some font properties.
---@param marks? string[]
---@return string[]
function M.groups_of(marks)
  return vim.tbl_map(function(mark)
    return mark_groups[mark]
  end, marks or {})
end

--- Appends text, which may hold line ends, to the last line.
---@param text string
---@param groups? string[]
---@param origin? bibls.Origin
function Page:write(text, groups, origin)
  for index, part in ipairs(vim.split(text, '\n', { plain = true })) do
    if index > 1 then
      table.insert(self.lines, '')
    end
    local row, from = #self.lines, #self.lines[#self.lines]
    self.lines[row] = self.lines[row] .. part
    if part ~= '' and (groups or origin) then
      local span = { row = row - 1, from = from, to = from + #part, groups = groups or {}, origin = origin }
      table.insert(self.spans, span)
    end
  end
end

--- Returns the origin of the text at a position.
---@return bibls.Origin?
function Page:origin_at(row, column)
  for _, span in ipairs(self.spans) do
    if span.row == row and span.from <= column and column < span.to and span.origin then
      return span.origin
    end
  end
end

function Page:header(query, result)
  local subject = query.database and 'witness' or query.keys and table.concat(query.keys, ', ')
  self:write(result.style, { 'BiblsTitle' })
  if result.bibliography then
    self:write(' · ' .. result.bibliography, { 'BiblsNote' })
  end
  self:write((' · %s%s'):format(subject or scope_names[query.scope], query.raw and ' · .bbl' or ''), { 'BiblsNote' })
  for _, severity in ipairs({ 'error', 'warning' }) do
    local count = #vim.tbl_filter(function(message)
      return message.severity == severity
    end, result.messages)
    if count > 0 then
      self:write((' · %d %s%s'):format(count, severity, count > 1 and 's' or ''), { severity_groups[severity] })
    end
  end
  self:write(' · g? for keys\n', { 'BiblsNote' })
  if result.stale then
    self:write(('Stale. %s\n'):format(result.notice or ''), { 'DiagnosticWarn' })
  elseif result.notice then
    self:write(result.notice .. '\n', { 'DiagnosticInfo' })
  end
  if query.database then
    self:write('\n' .. vim.trim(query.database) .. '\n', { 'BiblsMono' })
  end
  self:write('\n')
end

function Page:runs(entry, result)
  for _, run in ipairs(entry.runs) do
    local groups = vim.list_extend({ run.link and 'BiblsLink' or nil }, M.groups_of(run.marks))
    local origin = run.origin and result.origins[run.origin + 1]
    local writer = run.writer and result.writers[run.writer + 1]
    self:write(run.text, groups, origin and vim.tbl_extend('keep', origin, { writer = writer or {} }))
  end
end

function Page:list(result, raw)
  local entries, labels = result.entries or {}, {}
  for index, entry in ipairs(entries) do
    labels[index] = entry.label ~= '' and not raw and ('[%s] '):format(entry.label) or ''
    self.indent = math.max(self.indent, vim.fn.strdisplaywidth(labels[index]))
  end
  for index, entry in ipairs(entries) do
    table.insert(self.entries, { row = #self.lines - 1, location = entry.location })
    self:write(labels[index], { 'BiblsLabel' }, { label = entry.key, location = entry.location })
    self:write((' '):rep(self.indent - vim.fn.strdisplaywidth(labels[index])))
    self:runs(entry, result)
    -- In a list, the label already shows a citation such as [3].
    if entry.citation and not raw and (entry.label == '' or #entries == 1) then
      self:write('\n' .. (' '):rep(self.indent) .. 'Cited as ' .. entry.citation, { 'BiblsNote' })
    end
    self:write(raw and '' or '\n\n')
  end
end

function Page:footer(result)
  local shown = #vim.tbl_filter(function(entry)
    return entry.key ~= ''
  end, result.entries or {})
  if result.total == 0 then
    self:write('No entries to show.\n\n', { 'BiblsNote' })
  elseif shown < result.total then
    self:write(('%d of %d entries; m shows more.\n\n'):format(shown, result.total), { 'BiblsNote' })
  end
  for _, message in ipairs(result.messages) do
    local origin = { label = message.severity, location = message.location, chain = message.chain }
    self:write(message.severity .. ': ', { severity_groups[message.severity] or 'DiagnosticInfo' }, origin)
    self:write(message.message, nil, origin)
    self:write((message.location and ' ' .. M.place_name(message.location) or '') .. '\n', { 'BiblsNote' }, origin)
  end
end

--- Lays out the server's answer: a result, or else the problem that it reported.
---@param query bibls.Query
---@param problem? string
---@param result? table
---@return bibls.Page
function M.layout(query, problem, result)
  local page = M.new()
  if result then
    page:header(query, result)
    page:list(result, query.raw)
    page:footer(result)
  else
    page:write(problem or 'No preview.', { 'DiagnosticError' })
  end
  while #page.lines > 1 and page.lines[#page.lines] == '' do
    table.remove(page.lines)
  end
  return page
end

return M
