-- The keys of the preview's buffer.
local notify = require('bibls.notify')
local page = require('bibls.preview.page')

local M = {}

--- Says what made a piece of text, as in `", " in output.nonnull, plain.bst:42`.
---@param origin bibls.Origin
function M.describe(origin)
  local builtins = vim.tbl_map(function(change)
    return change.builtin
  end, origin.changes or {})
  return (origin.kind == 'field' and 'field ' or '')
    .. origin.label
    .. (origin.location and ', ' .. page.place_name(origin.location) or '')
    .. (#builtins > 0 and '; changed by ' .. table.concat(builtins, ', ') or '')
end

---@param preview bibls.Preview
local function go_to_origin(preview)
  local origin = preview:origin()
  if origin and origin.location then
    preview:jump(origin.location)
  else
    notify.info('this text has no place in a file')
  end
end

---@param preview bibls.Preview
local function go_to_caller(preview)
  local origin = preview:origin()
  local calls = {}
  local function add(verb, chain)
    for _, call in ipairs(chain or {}) do
      if call.location then
        local what = call.builtin and ('%s by %s'):format(verb, call.builtin) or verb
        local label = ('%-7s in %s, %s'):format(what, call.name, page.place_name(call.location))
        table.insert(calls, { label = label, location = call.location })
      end
    end
  end
  if origin then
    add('changed', origin.changes)
    add('made', origin.chain)
    add('written', origin.writer)
  end
  if not origin or #calls == 0 then
    return notify.info('no function wrote this text')
  end
  vim.ui.select(calls, {
    prompt = 'The calls behind ' .. origin.label,
    format_item = function(call)
      return call.label
    end,
  }, function(call)
    if call then
      preview:jump(call.location)
    end
  end)
end

---@param preview bibls.Preview
local function pick_style(preview)
  require('bibls.styles').pick(preview.query.uri, function(style)
    preview:update({ style = style ~= '' and style })
  end)
end

local function method(name)
  return function(preview)
    preview[name](preview)
  end
end

local keys = {
  { '<CR>', 'go to the token or field that made this text', go_to_origin },
  { 'K', 'choose among the calls that changed or wrote it', go_to_caller },
  { 's', 'preview with another style', pick_style },
  { 'a', 'switch between the entry under the cursor, the cited ones and all', method('next_scope') },
  { 'B', "show another of the document's bibliographies", method('pick_bibliography') },
  { 'r', 'switch to the raw .bbl and back', method('toggle_raw') },
  { 'd', 'switch to the changes since the style was saved and back', method('toggle_changes') },
  { 'c', 'copy an installed style into the project', method('copy_style') },
  { 'm', 'show more entries', method('show_more') },
  { 'q', 'close the preview', method('close') },
}

local function show_keys()
  local lines = {}
  for _, key in ipairs(keys) do
    vim.list_extend(lines, { { ('%-6s'):format(key[1]), 'Special' }, { key[2] .. '\n' } })
  end
  vim.api.nvim_echo(lines, false, {})
end

---@param preview bibls.Preview
function M.bind(preview)
  for _, key in ipairs(keys) do
    vim.keymap.set('n', key[1], function()
      key[3](preview)
    end, { buffer = preview.buffer, nowait = true, desc = key[2] })
  end
  vim.keymap.set('n', 'g?', show_keys, { buffer = preview.buffer, desc = 'list the keys' })
end

return M
