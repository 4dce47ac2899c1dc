import { runLua } from '../../support/lua.js';

const PRELUDE = `
  local time_limit, with_ticks = require('app.extension.time_limit'), require('app.extension.with_ticks')
  rawset(_G, 'tick', time_limit.tick)
  local function watched(text) return assert(loadstring(with_ticks(text, 'tick'), '=code')) end`;
const asLua = (texts: string[]) => `require('json').decode([=====[${JSON.stringify(texts)}]=====])`;

test('every way to go on for ever is stopped', () => {
  const loops = [
    'while true do end',
    'repeat until false',
    'for _ = 1, math.huge do end',
    '::again:: goto again',
    'local function again() return again() end again()',
    "require('fun').range(math.huge):each(function() end)",
    'repeat pcall(function() while true do end end) until false',
    'coroutine.wrap(function() while true do end end)()',
  ];
  const lua = `${PRELUDE} return require('fun').iter(${asLua(loops)}):map(function(text)
    return (select(2, time_limit.run(watched(text), tostring))) end):totable()`;
  expect(runLua(lua)).toEqual(loops.map(() => expect.stringContaining('code:1: stopped after 250 ms')));
});

test('code that is watched means what it did', () => {
  const programs = [
    `return 'do', "repeat \\" function() do", 'it\\'s \\\\', [[do]], [==[ ]] function() do ]==]`,
    "-- it's do\nreturn 1 --[[ do ' ]], 2 --[=[ ]] \" ]=]",
    'local todo, do_it, édo, t = 1, 2, 3, { goto = 4 } return todo, do_it, édo, t.goto',
    'local sum = 0 for n = 1, 4 do if n == 2 then goto continue end local twice = 2 * n sum = sum + twice ::continue:: end return sum',
    'local t = {} function t.a(--[[ ) ]] ...) return (...) end function t:b()(t.a)() return 5 end return t.a(7), t:b()',
    "do do return 'a\\z\n  do' end end",
    'for _ = 1, 2 do\n\nlocal line = debug.getinfo(1).currentline return line end',
  ];
  const lua = `${PRELUDE} return require('fun').iter(${asLua(programs)}):map(function(text)
    return { { assert(loadstring(text))() }, { watched(text)() } } end):totable()`;
  const results: unknown[][] = runLua(lua);
  expect(results.map(([, watched]) => watched)).toEqual(results.map(([plain]) => plain));
  expect(results[3][1]).toEqual([16]);
});

test("all of Burrow's own Lua compiles when it is watched, and differs by the ticks alone", () => {
  const lua = `${PRELUDE} local fio, count = require('fio'), 0
    for _, pattern in ipairs({ '/app/*.lua', '/app/*/*.lua', '/app/*/*/*.lua', '/migrations/*.lua' }) do
      for _, path in ipairs(fio.glob(package.searchroot() .. pattern)) do
        local text = io.open(path):read('*a')
        watched(text)
        assert(with_ticks(text, 'tock'):gsub(' tock%(%); ', '') == text, path)
        count = count + 1
      end
    end
    return count`;
  expect(runLua(lua)).toBeGreaterThan(150);
});
