local function at(level)
  ---@param message string
  return function(message)
    vim.notify('bibls: ' .. message, level)
  end
end

return { info = at(vim.log.levels.INFO), warn = at(vim.log.levels.WARN), error = at(vim.log.levels.ERROR) }
