-- Drives `reach lsp` through Neovim's own client and commands. .ci/editor runs it in an empty folder, with the lines of
-- docs/editor.md as the only configuration.

local function same(found, expected)
  assert(vim.deep_equal(found, expected), ("expected %s, found %s"):format(vim.inspect(expected), vim.inspect(found)))
end

local function eventually(look, expected)
  vim.wait(20000, function() return vim.deep_equal(look(), expected) end, 10)
  same(look(), expected)
end

local function lines(name)
  return vim.api.nvim_buf_get_lines(name and vim.fn.bufnr(name) or 0, 0, -1, true)
end

local function client()
  return vim.lsp.get_clients({ bufnr = 0 })[1]
end

local function edit(name, text)
  if text then vim.fn.writefile(text, name) end
  if vim.fn.expand("%:t") ~= name then vim.cmd.edit(name) end
  eventually(function() return client() ~= nil end, true)
end

local function set_line(number, text)
  vim.api.nvim_buf_set_lines(0, number - 1, number, false, { text })
end

local function go(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, pattern)
end

local function here()
  return { vim.fn.expand("%:t"), vim.fn.line("."), vim.fn.getline("."):sub(vim.fn.col(".")) }
end

-- The texts that are underlined.
local function marked(severity, name)
  local buffer = name and vim.fn.bufnr(name) or 0
  return vim.tbl_map(function(it)
    return vim.api.nvim_buf_get_text(buffer, it.lnum, it.col, it.end_lnum, it.end_col, {})[1]
  end, vim.diagnostic.get(buffer, { severity = severity }))
end

-- The lines that are drawn above the commands.
local function lenses()
  vim.cmd("redraw!")
  local drawn = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true, type = "virt_lines" })) do
    table.insert(drawn, vim.trim(table.concat(vim.tbl_map(function(it) return it[1] end, mark[4].virt_lines[1]))))
  end
  return drawn
end

local wanted, opened, told
vim.ui.select = function(items, options, choose)
  choose(vim.iter(items):find(function(it) return vim.startswith(options.format_item(it), wanted) end))
end
vim.ui.open = function(address)
  opened = address
  return { wait = function() return { code = 0 } end }
end
vim.notify = function(message) told = message end

local function list_from(ask)
  local items
  ask({ on_list = function(list) items = list.items end })
  eventually(function() return items ~= nil end, true)
  return items
end

local LIB = {
  "-- A cell of a *list*.\r",
  "sig Node { /* 😀 é */ next: lone Node }\r",
  "sig Day { next: Day, hours: Int }\r",
}
local MAIN = { "open lib", "pred broken { ( }", "fact { /* 名😀 */ some Node.next }", "fact { some Day.next }" }

local tests = {}
local function test(name, body) table.insert(tests, { name, body }) end

test("errors and warnings come as one types, with quick fixes", function()
  edit("typing.als", { "sig Größe, B {}\r", "\r", "\r", "\r" })
  same(vim.bo.fileformat, "dos")
  set_line(2, "fact { some }")
  set_line(3, "fact { /* 😀 é */ some Größ }")
  eventually(function() return marked("ERROR") end, { "}", "Größ" })
  go([[some \zsGrö]])
  wanted = "Replace `Größ` with `Größe`"
  vim.lsp.buf.code_action()
  eventually(function() return lines()[3] end, "fact { /* 😀 é */ some Größe }")
  set_line(2, "fact { no Größe & B }")
  eventually(function() return { #marked("ERROR"), #marked("WARN") } end, { 0, 1 })
end)

test("definitions are found in an unsaved module, beside a broken paragraph", function()
  edit("lib.als", LIB)
  vim.fn.append(0, "")
  edit("main.als", MAIN)
  for pattern, place in pairs({
    [ [[Node\.\zsnext]] ] = { "lib.als", 3, "next: lone Node }" },
    [ [[Day\.\zsnext]] ] = { "lib.als", 4, "next: Day, hours: Int }" },
  }) do
    edit("main.als")
    go(pattern)
    vim.lsp.buf.definition()
    eventually(here, place)
  end
end)

test("references and rename reach a model that is not open", function()
  vim.fn.writefile({ "open lib", "run { no Node.next and some Day.next }" }, "closed.als")
  edit("lib.als")
  go("next: lone")
  local uses = list_from(function(options) vim.lsp.buf.references(nil, options) end)
  same(
    vim.tbl_map(function(it) return vim.fs.basename(it.filename) .. ":" .. it.text:sub(it.col, it.col + 5) end, uses),
    { "closed.als:next a", "lib.als:next: ", "main.als:next }" }
  )
  vim.lsp.buf.rename("hours of")
  eventually(function() return told ~= nil and told:find("cannot rename") ~= nil end, true)
  vim.lsp.buf.rename("später")
  eventually(function() return lines()[3] end, "sig Node { /* 😀 é */ später: lone Node }")
  same(lines()[4], "sig Day { next: Day, hours: Int }")
  same(vim.list_slice(lines("main.als"), 3), { "fact { /* 名😀 */ some Node.später }", "fact { some Day.next }" })
  same(lines("closed.als")[2], "run { no Node.später and some Day.next }")
end)

test("a hover has the type and the comment", function()
  edit("main.als")
  go("Node")
  vim.lsp.buf.hover()
  eventually(function() return vim.b.lsp_floating_preview ~= nil end, true)
  local shown = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(vim.b.lsp_floating_preview), 0, -1, true)
  assert(vim.list_contains(shown, "sig Node") and vim.list_contains(shown, "A cell of a *list*."), vim.inspect(shown))
  vim.cmd.fclose()
end)

test("the outline has signatures and fields", function()
  edit("lib.als")
  same(
    vim.tbl_map(function(it) return it.text:match("^%S+ %S+") end, list_from(vim.lsp.buf.document_symbol)),
    { "[Class] Node", "[Field] später", "[Class] Day", "[Field] next", "[Field] hours" }
  )
end)

test("completion after a dot offers what joins", function()
  edit("main.als")
  set_line(5, "fact { /* 😀 */ some Day. }")
  go([[Day\.\zs }]])
  local position = vim.lsp.util.make_position_params(0, client().offset_encoding)
  local items = client():request_sync("textDocument/completion", position, 20000).result
  local offered = {}
  for _, item in ipairs(items) do offered[item.label] = item.textEdit end
  assert(offered.next and offered.hours and not offered["später"] and not offered.Node, vim.inspect(offered))
  vim.lsp.util.apply_text_edits({ offered.hours }, vim.api.nvim_get_current_buf(), client().offset_encoding)
  same(lines()[5], "fact { /* 😀 */ some Day.hours }")
end)

test("a verdict comes with a save, and goes with an edit, also of a module", function()
  local passed, stale = "ok: no counterexample within 3 part/A | Show why", "not decided: save to decide"
  edit("part.als", { "sig A {}", "fact { lone A }" })
  edit("whole.als", { "open part", "check { lone A }" })
  eventually(lenses, { passed })
  set_line(2, "check { no A }")
  eventually(lenses, { stale })
  vim.cmd("silent write")
  eventually(lenses, { "FAILED: counterexample of size 1 | Open in the page" })
  set_line(2, "check { lone A }")
  vim.cmd("silent write")
  eventually(lenses, { passed })
  vim.api.nvim_buf_set_lines(vim.fn.bufnr("part.als"), 1, 2, true, {})
  eventually(lenses, { stale })
end)

test("lenses lead to the page and to the reason", function()
  edit("lenses.als", { "sig A {}", "fact { lone A }", "run single { one A }", "run { not lone A }" })
  eventually(lenses, { "ok: scenario of size 1 | Open in the page", "ok: no scenario within 3 A | Show why" })
  go("run single")
  wanted = "Open in the page"
  vim.cmd.normal("grx")
  eventually(function() return opened ~= nil end, true)
  local host = assert(opened:match("^http://(127%.0%.0%.1:%d+)/#smallest$"))
  local page = ""
  local socket = vim.fn.sockconnect("tcp", host, { on_data = function(_, data) page = page .. table.concat(data) end })
  vim.fn.chansend(socket, "GET / HTTP/1.1\r\nHost: " .. host .. "\r\n\r\n")
  eventually(function() return page:find("200 OK.*<html") ~= nil end, true)
  go("run {")
  wanted = "Show why"
  vim.cmd.normal("grx")
  eventually(function() return marked("INFO") end, { "lone A", "", "not lone A" })
end)

local SLOW = {
  "sig N { on: set L } sig L {}",
  "check { not ((all disj a, b: N | one a.on & b.on) and (all l: L | #on.l = 7)) }",
  "  for exactly 43 N, exactly 43 L, 7 Int",
}

local function server()
  return vim.iter(vim.api.nvim_get_proc_children(vim.fn.getpid())):find(function(it)
    return vim.api.nvim_get_proc(it).name == "reach"
  end)
end

test("an edit stops a slow search, which keeps nothing waiting", function()
  local function threads() return #vim.fn.readdir(("/proc/%d/task"):format(server())) end
  edit("slow.als", SLOW)
  eventually(lenses, { "deciding…" })
  go([[a\.\zson]])
  vim.lsp.buf.definition()
  eventually(here, { "slow.als", 1, "on: set L } sig L {}" })
  local busy = threads()
  set_line(4, "")
  -- Well within the time limit, which would stop it too.
  assert(vim.wait(4000, function() return threads() < busy end))
end)

test("the server ends when it is told to, also in a search", function()
  vim.cmd("silent write")
  eventually(lenses, { "deciding…" })
  local process = server()
  client():stop(false)
  assert(vim.wait(4000, function() return vim.uv.kill(process, 0) == nil end))
end)

-- Once Neovim has started, as a user's commands are.
vim.schedule(function()
  for _, each in ipairs(tests) do
    local has_passed, failure = xpcall(each[2], debug.traceback)
    io.stdout:write(("%s: %s\n"):format(has_passed and "ok" or "FAILED", each[1]))
    if not has_passed then
      io.stdout:write(failure, "\n")
      vim.cmd("cquit")
    end
  end
  vim.cmd("qall!")
end)
