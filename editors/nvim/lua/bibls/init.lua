-- The plugin's entry point. Modules are required where they are used, so that
-- a session with no BibTeX file pays next to nothing.
local M = {}

local started = false

local function define_commands()
  local command = vim.api.nvim_create_user_command
  local function style_argument(desc)
    local function complete(prefix)
      return require('bibls.styles').complete(prefix)
    end
    return { desc = desc, nargs = '?', complete = complete }
  end

  command('BiblsPreview', function(call)
    require('bibls.preview').open({ style = call.args ~= '' and call.args or nil })
  end, style_argument('Open the live preview'))
  command('BiblsStyle', function(call)
    require('bibls.styles').select(call.args ~= '' and call.args or nil)
  end, style_argument('Select the style to check and preview with'))
  command('BiblsComment', function(call)
    require('bibls.comment').toggle(call.line1, call.line2)
  end, { desc = 'Switch fields or entries off or on', range = true })
  command('BiblsExport', function(call)
    require('bibls.export').write(call.args, call.bang)
  end, { desc = 'Write the cited entries to a file', nargs = 1, bang = true, complete = 'file' })
  command('BiblsExplain', function(call)
    require('bibls.explain').show(call.args ~= '' and call.args or nil)
  end, { desc = 'Explain the diagnostic at the cursor, or a name', nargs = '?' })
  command('BiblsRestart', function()
    require('bibls.server').restart()
  end, { desc = 'Restart the server' })
  command('BiblsBuild', function()
    require('bibls.binary').build(require('bibls.server').restart)
  end, { desc = "Build the server from the plugin's clone" })
end

--- Sets options and starts the plugin. It may be called again, or not at all.
---@param given? bibls.Options
function M.setup(given)
  local options = require('bibls.options')
  for name, value in pairs(given or {}) do
    if name ~= 'binary' and options[name] == nil then
      require('bibls.notify').error(('unknown option %q; see :help bibls-options'):format(name))
    else
      options[name] = value
    end
  end
  if started then
    require('bibls.server').configure(options.settings)
    return
  end
  started = true
  define_commands()
  require('bibls.compat').enable(function()
    return require('bibls.server').config()
  end)
end

return M
