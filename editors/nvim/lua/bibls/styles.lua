-- The style picker.
local notify = require('bibls.notify')
local options = require('bibls.options')
local server = require('bibls.server')

local M = {}

--- Asks for a style. The callback gets its name, or '' for the file's own.
---@param uri string
---@param on_choice fun(style: string)
function M.pick(uri, on_choice)
  server.execute('bibls.styles', { uri = uri }, function(problem, result)
    if problem then
      return notify.error(problem)
    end
    local names = { '' }
    for _, style in ipairs(result.styles) do
      table.insert(names, style.name)
    end
    vim.ui.select(names, {
      prompt = ('Style (now %s: %s)'):format(result.current, result.source),
      kind = 'bibls.style',
      format_item = function(name)
        return name == '' and '(automatic)' or name
      end,
    }, function(name)
      if name then
        on_choice(name)
      end
    end)
  end)
end

--- Sets the style that checks and previews use for the rest of the session.
---@param style? string asked for if nil
function M.select(style)
  if not style then
    return M.pick(vim.uri_from_bufnr(0), M.select)
  end
  options.settings.style = style
  server.configure({ style = style })
  require('bibls.preview').refresh()
end

--- Completes a style's name on the command line.
---@param prefix string
---@return string[]
function M.complete(prefix)
  local _, result = server.execute_now('bibls.styles', { uri = vim.uri_from_bufnr(0) })
  local names = {}
  for _, style in ipairs(result and result.styles or {}) do
    if vim.startswith(style.name:lower(), prefix:lower()) then
      table.insert(names, style.name)
    end
  end
  return names
end

return M
