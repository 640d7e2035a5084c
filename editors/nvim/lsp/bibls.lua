-- Read by vim.lsp.enable(), and the base that vim.lsp.config('bibls', ...) extends.
return require('bibls.server').config()
