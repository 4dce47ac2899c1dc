import { readdirSync, readFileSync } from 'node:fs';
import { runLua } from '../../support/lua.js';
import { scratchDirectory } from '../../support/scratch.js';

test('the store judges codes rightly once LuaJIT has compiled the procedure', () => {
  const body = `
    box.cfg({log = '/dev/null', wal_mode = 'none', feedback_enabled = require('app.feedback_option').off})
    require('app.embedded.migrations').apply_pending()
    local totp, kept = require('app.storage.features.totp'), {}
    math.randomseed(1)
    for _ = 1, 40 do
      -- From 2.11 on, a fiber that runs for a second without yielding is stopped.
      require('fiber').yield()
      jit.flush()
      for _ = 1, 400 do
        box.space.totp:replace({'a', 1, '', '', 0, {}, {unpack({7, 9, 11}, math.random(3))}, 0, 0})
        assert(totp.verify({key = 'a'}, {steps = {12}}, {now = 1}) == 'totp')
        kept[table.concat(box.space.totp:get('a').used_steps, ' ')] = true
      end
    end
    return kept`;
  expect(Object.keys(runLua(body, scratchDirectory())).sort()).toEqual(['11 12', '9 11 12']);
});

// tarantool/tarantool 4252 and 10746: up to 3.3, compiled code now and then fails in it, or skips items.
test("no Lua calls luafun's chain", () => {
  const files = (readdirSync('cluster/app', { recursive: true }) as string[]).filter((name) =>
    name.endsWith('.lua'),
  );
  expect(files.filter((name) => /[.:]chain\(/.test(readFileSync(`cluster/app/${name}`, 'utf8')))).toEqual([]);
});
