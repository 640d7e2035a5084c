local binary = require('bibls.binary')
local compat = require('bibls.compat')

local M = {}

local function check_binary(report)
  local path, source = binary.find()
  if not path then
    local build_problem = binary.build_problem()
    local advice = build_problem and ('Put bibls on PATH. It cannot be built here, since %s.'):format(build_problem)
    report.error('No server was found through ' .. source, { advice or 'Run :BiblsBuild.' })
    return
  end
  local version = vim.trim(vim.fn.system({ path, 'version' }))
  if vim.v.shell_error == 0 then
    report.ok(('%s at %s, from %s'):format(version, path, source))
  else
    report.error(('%s does not run: %s'):format(path, version))
  end
end

local function check_client(report)
  local client = compat.client()
  if client then
    report.ok(('The server is running, with %d buffer(s)'):format(vim.tbl_count(client.attached_buffers)))
    for _, folder in ipairs(client.workspace_folders or {}) do
      report.info('Workspace folder: ' .. folder.name)
    end
  else
    report.info('The server is not running. It starts with the first .bib, .bst or .tex file.')
  end
  report.info('Log: ' .. vim.lsp.get_log_path())
end

function M.check()
  local report = compat.health()
  report.start('Server')
  check_binary(report)
  check_client(report)

  report.start('Optional')
  if vim.fn.executable('kpsewhich') == 1 then
    report.ok("kpsewhich finds TeX's styles and databases")
  else
    report.info("kpsewhich is missing, so only the project's styles, BSTINPUTS and the built-in style are used")
  end
  if pcall(require, 'dap') then
    report.ok('nvim-dap is installed, for debugging styles')
  else
    report.info('nvim-dap is missing, so styles cannot be debugged')
  end
end

return M
