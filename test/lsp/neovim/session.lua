-- What a user does in Neovim with a faulty Application. It notes what Neovim shows, for run.mjs to judge.
local seen = {}

local function keys(text)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(text, true, false, true), "tx", false)
end

local function await(what, look)
  assert(vim.wait(30000, function() return look() and true or false end, 20), "waited in vain for " .. what)
  return look()
end

local function findings(count)
  await(count .. " findings", function() return #vim.diagnostic.get(0) == count end)
  return vim.tbl_map(function(found)
    local line = vim.fn.getline(found.lnum + 1)
    return { code = found.code or found.user_data.lsp.code, underlined = line:sub(found.col + 1, found.end_col) }
  end, vim.diagnostic.get(0))
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), "\n")
    end
  end
end

local function session()
  vim.cmd("edit app.yaml")
  seen.opened = findings(1)

  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.fn.search("8080")
  vim.lsp.buf.code_action()
  findings(0)
  seen.fixed = vim.fn.getline(".")

  keys("Go<Esc>0C        prot: 80<Esc>")
  seen.typed = findings(1)

  -- A menu needs a screen, so the words are taken where Neovim hands them to it.
  vim.fn.setline(".", "        po")
  vim.fn.complete = function(_, items) seen.offered = vim.tbl_map(function(item) return item.abbr end, items) end
  _G.await_menu = function() await("completions", function() return seen.offered end) return "" end
  keys("A<C-x><C-o><C-r>=v:lua.await_menu()<CR><Esc>dd")

  vim.fn.search("image")
  vim.lsp.buf.hover()
  seen.hover = await("the hover", floating_text)

  vim.lsp.buf.definition()
  await("the definition", function() return vim.fn.expand("%:t") == "service.cue" end)
  seen.definition = vim.trim(vim.fn.getline("."))

  keys("oreplicas: int<Esc>")
  vim.cmd("hide buffer app.yaml")
  await("the unsaved definition to count", function()
    local found = vim.diagnostic.get(0)
    seen.after_definition = found[1] and found[1].message
    return (seen.after_definition or ""):find("replicas")
  end)
end

local function run()
  local worked, fault = pcall(session)
  seen.fault = not worked and { message = fault, findings = vim.inspect(vim.diagnostic.get(0)) } or nil
  vim.fn.writefile({ vim.json.encode(seen) }, "seen.txt")
  vim.cmd("qall!")
end

vim.api.nvim_create_autocmd("VimEnter", { callback = function() vim.schedule(run) end })
