---@class bibls.Options
---@field binary? string the server's path; by default it is found or built
---@field tex? boolean whether to attach to .tex files, for citations
---@field texlab? boolean whether to keep texlab from repeating what bibls says
---@field settings? table the keys of bibls.toml

---@type bibls.Options
return { tex = true, texlab = true, settings = {} }
