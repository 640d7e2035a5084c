-- Finds the server, or builds it from the clone that the plugin is part of.
local notify = require('bibls.notify')
local options = require('bibls.options')

local M = {}

-- This file stands five levels down in the clone.
local clone = vim.fn.fnamemodify(vim.fn.resolve(debug.getinfo(1, 'S').source:sub(2)), ':p:h:h:h:h:h')
local folder = vim.fn.stdpath('data') .. '/bibls'
local built = folder .. (vim.fn.has('win32') == 1 and '/bibls.exe' or '/bibls')
local stamp = folder .. '/revision'

--- The callbacks that wait for the running build, if there is one.
---@type function[]?
local waiting
--- Set once the user has been told that there is no server, so as not to say it for each file.
local failed = false

---@return string revision empty outside a git clone
local function revision()
  local out = vim.fn.executable('git') == 1 and vim.fn.systemlist({ 'git', '-C', clone, 'rev-parse', 'HEAD' })
  return out and vim.v.shell_error == 0 and out[1] or ''
end

local function outdated()
  return vim.fn.filereadable(stamp) == 0 or vim.fn.readfile(stamp)[1] ~= revision()
end

--- Returns why the server cannot be built here, or nil if it can.
---@return string?
function M.build_problem()
  if vim.fn.isdirectory(clone .. '/cmd/bibls') == 0 then
    return 'the plugin is not inside a clone of bibls'
  elseif vim.fn.executable('go') == 0 then
    return 'Go is not installed'
  end
end

--- Returns the server's path, or nil, and where it was looked for.
---@return string? path
---@return string source
function M.find()
  if options.binary then
    local path = vim.fn.exepath((options.binary:gsub('^~', vim.loop.os_homedir)))
    return path ~= '' and path or nil, 'the option `binary`'
  elseif vim.fn.executable('bibls') == 1 then
    return vim.fn.exepath('bibls'), 'PATH'
  end
  return vim.fn.executable(built) == 1 and built or nil, "the plugin's own build"
end

local function fail(message)
  failed = true
  notify.error(message)
end

--- Builds the server in the background, and calls back if that succeeds.
---@param on_built function
function M.build(on_built)
  if waiting then
    table.insert(waiting, on_built)
    return
  end
  local build_problem = M.build_problem()
  if build_problem then
    return fail(('cannot build the server, since %s. Put a bibls binary on PATH.'):format(build_problem))
  end
  waiting = { on_built }
  notify.info('building the server…')
  vim.fn.mkdir(folder, 'p')
  local output
  vim.fn.jobstart({ 'go', 'build', '-o', built, './cmd/bibls' }, {
    cwd = clone,
    stderr_buffered = true,
    on_stderr = function(_, lines)
      output = table.concat(lines, '\n')
    end,
    on_exit = function(_, status)
      local callbacks = waiting or {}
      waiting = nil
      if status ~= 0 then
        return fail('the build failed; :BiblsBuild tries again.\n' .. (output or ''))
      end
      failed = false
      vim.fn.writefile({ revision() }, stamp)
      notify.info('the server is built')
      for _, callback in ipairs(callbacks) do
        callback()
      end
    end,
  })
end

--- Calls back once there is a server, building it first if it is absent or older than the clone.
---@param on_ready function
function M.ensure(on_ready)
  local path = M.find()
  if path and (path ~= built or failed or M.build_problem() or not outdated()) then
    on_ready()
  elseif failed then
    return
  elseif options.binary then
    fail(('the option `binary` is %q, but there is no such program'):format(options.binary))
  else
    M.build(on_ready)
  end
end

return M
