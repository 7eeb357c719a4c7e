---@meta
-- The server's answers to `fmc/memory` and `fmc/reduction`.

---@class fmc.Excerpt
---@field text string
---@field range lsp.Range

---@class fmc.Stack
---@field location string
---@field kept string[]
---@field pushed string[]
---@field popped string[]

---@class fmc.Memory
---@field definition? string
---@field step? fmc.Excerpt
---@field stacks? fmc.Stack[]
---@field base? string
---@field choices { choice: string, caught: boolean }[]
---@field cases fmc.Excerpt[]

---@class fmc.Redex
---@field rule string
---@field text string
---@field start integer
---@field end integer
---@field mark integer

---@class fmc.Reduction
---@field range lsp.Range
---@field history { term: string, rule: string }[]
---@field term string
---@field redexes fmc.Redex[]
---@field note? string
---@field edit? lsp.WorkspaceEdit
---@field export? string

---@alias fmc.Move integer|'normalise'
