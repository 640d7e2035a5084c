-- The whole configuration of a Neovim under test: the plugin on the runtime
-- path, as a plugin manager leaves it, and no call of setup().
local folder = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h')
vim.opt.runtimepath:append(vim.fn.fnamemodify(folder, ':h'))
-- In Neovim 0.7 it fails on a window that a test has closed.
vim.g.loaded_matchparen = 1
package.path = folder .. '/?.lua;' .. package.path

vim.api.nvim_create_autocmd('VimEnter', {
  callback = vim.schedule_wrap(function()
    require('harness').run(vim.env.BIBLS_TEST_SCRIPT)
  end),
})
