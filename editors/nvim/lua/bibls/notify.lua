local function at(level)
  ---@param message string
  return function(message)
    vim.notify('bibls: ' .. message, level)
  end
end

return { info = at(vim.log.levels.INFO), error = at(vim.log.levels.ERROR) }
