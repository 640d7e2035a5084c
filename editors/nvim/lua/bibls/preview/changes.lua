-- Lays out a result of bibls.diff: what differs from the saved version of the style.
local page = require('bibls.preview.page')

local M = {}

---@param out bibls.Page
---@param item? table the entry under one version
---@param sign string
---@param group string the highlight group of the changed words
local function write_item(out, item, sign, group)
  if not item then
    return
  end
  out:write(sign .. ' ', { 'BiblsNote' })
  for _, piece in ipairs(item.pieces) do
    local groups = page.groups_of(piece.marks)
    if piece.changed then
      table.insert(groups, group)
    end
    out:write(piece.text, groups)
  end
  out:write('\n')
end

---@param out bibls.Page
---@param group table
local function write_group(out, group)
  out:write(group.summary, { 'BiblsTitle' })
  out:write(#group.types > 0 and (' (@%s)\n'):format(table.concat(group.types, ', @')) or '\n', { 'BiblsNote' })
  for _, entry in ipairs(group.entries) do
    out:write(entry.caption ~= '' and entry.caption .. '\n' or '', { 'BiblsNote' })
    write_item(out, entry.old, '-', 'BiblsRemoved')
    write_item(out, entry.new, '+', 'BiblsAdded')
    out:write('\n')
  end
  if group.total > #group.entries then
    out:write(('%d of %d entries; m shows more.\n\n'):format(#group.entries, group.total), { 'BiblsNote' })
  end
end

--- Lays out the server's answer: a result, or else the problem that it reported.
---@param problem? string
---@param result? table
---@return bibls.Page
function M.layout(problem, result)
  local out = page.new()
  out:write('Changes since the style was saved', { 'BiblsTitle' })
  out:write(' · d shows the list\n', { 'BiblsNote' })
  if not result then
    out:write('\n' .. (problem or 'No comparison.'), { 'DiagnosticError' })
    return out
  end
  out:write(('Entries that differ: %d of %d.\n'):format(result.differing, result.compared), { 'BiblsNote' })
  out:write(result.notice and result.notice .. '\n\n' or '\n', { 'DiagnosticInfo' })
  for _, group in ipairs(result.groups) do
    write_group(out, group)
  end
  return out
end

return M
