-- Works through a failure in the open file as a user would, and writes down what Neovim shows.

local seen = {}

local function await(what, is_so)
  assert(vim.wait(120000, is_so, 10), "there is no " .. what)
end

local function press(keys)
  vim.api.nvim_feedkeys(keys, "x", false)
end

local function marked_text()
  await("warning", function() return #vim.diagnostic.get(0) == 1 end)
  local mark = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { mark.lnum + 1, mark.col })
  local text = vim.api.nvim_get_current_line():sub(mark.col + 1, mark.end_col)
  return vim.diagnostic.severity[mark.severity] .. " at `" .. text .. "`: " .. mark.message
end

local function session()
  table.insert(seen, marked_text())

  press("K")
  await("hover", function() return #vim.api.nvim_list_wins() == 2 end)
  local float = vim.api.nvim_win_get_buf(vim.api.nvim_list_wins()[2])
  table.insert(seen, table.concat(vim.api.nvim_buf_get_lines(float, 0, -1, true), "\n"))

  -- luacheck: globals vim.ui.select
  vim.ui.select = function(items, options, choose)
    table.insert(seen, (options.format_item(items[1])))
    choose(items[1], 1)
  end
  press("gra")
  await("mended text", function() return vim.bo.modified and #vim.diagnostic.get(0) == 0 end)
  vim.list_extend(seen, vim.api.nvim_buf_get_lines(0, 0, -1, true))

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { 'values /* 😀 */ LOST = "é" ^ nowhere;' })
  await("error", function() return #vim.diagnostic.get(0) > 0 end)
  table.insert(seen, marked_text())
end

local is_well, fault = pcall(session)
if not is_well then
  table.insert(seen, "fault: " .. fault)
end
vim.fn.writefile(vim.split(table.concat(seen, "\n"), "\n"), "seen.txt")
vim.cmd("qall!")
