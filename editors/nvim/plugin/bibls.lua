if vim.fn.has('nvim-0.7') == 1 then
  require('bibls').setup()
end
