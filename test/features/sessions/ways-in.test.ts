// Every way in, against every event that should end it. The tables are in test/support/ways-in.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GRANT_TYPES } from '../../../src/features/openid/vocabulary.js';
import { onBothStores } from '../../support/backends.js';
import {
  CHEAP_HASHES,
  type Environment,
  runBurrow,
  type Service,
  startService,
} from '../../support/burrow.js';
import { secretKeyOf } from '../../support/factors.js';
import { expectFull, fillStore, SMALL_STORE } from '../../support/full-store.js';
import { runLua } from '../../support/lua.js';
import { Mailbox } from '../../support/mailbox.js';
import { Providers } from '../../support/providers.js';
import { eventually, scratchDirectory } from '../../support/scratch.js';
import { typesOf } from '../../support/typescript.js';
import { type Account, createAccount, Stage, withFleetingWays } from '../../support/ways-in/account.js';
import { ENDED_BY_A_RESTORE, EVENTS } from '../../support/ways-in/events.js';
import { NO_WAYS, WAYS } from '../../support/ways-in/ways.js';

const MINUTE = 60_000;
const SETUP_MS = 4 * MINUTE;
const UNLIMITED = ['REGISTRATION', 'ADDRESS_MAIL', 'ADDRESS_GUESS', 'WAITING_REQUEST'];
const SETTINGS = {
  ...CHEAP_HASHES,
  ...Object.fromEntries(UNLIMITED.map((name) => [`BURROW_${name}_LIMIT`, 'off'])),
  BURROW_EMAIL_SIGN_IN: 'true',
};

type Start = (environment: Environment, options: object) => Promise<Service>;

let mailbox: Mailbox;
let providers: Providers;
beforeAll(
  async () => ([mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()])),
);

async function startStage(start: Start, more: Environment = {}) {
  const settings = { ...SETTINGS, ...mailbox.settings, ...providers.settings, ...more };
  return new Stage(await start(settings, { withClock: true }), mailbox, providers);
}

/** The service's clock is held at one moment, far enough ahead that no row is swept however slow the run is. */
class Run {
  readonly accounts = new Map<string, Account>();
  private readonly expiry = Date.now() + 15 * MINUTE;

  constructor(public stage: Stage) {}

  async prepare(names: string[]) {
    await this.stage.setClock(this.expiry - SETUP_MS - MINUTE);
    const lasting = await Promise.all(names.map(() => createAccount(this.stage, this.expiry)));
    for (const [index, name] of names.entries()) {
      await this.holdClock('nothing');
      this.accounts.set(name, await withFleetingWays(this.stage, lasting[index]));
    }
    await eventually(async () => expect(await this.stage.api.queuedTasks()).toBe(0));
  }

  holdClock(name: string) {
    return this.stage.setClock(EVENTS[name]?.isAfterExpiry ? this.expiry : this.expiry - MINUTE / 2);
  }

  async bringAbout(name: string) {
    await this.holdClock(name);
    const replies = [await EVENTS[name].happen(this.stage, this.accounts.get(name)!)].flat();
    expect(replies.filter(({ status }) => status >= 400).map(({ text }) => [name, text])).toEqual([]);
  }

  async endedWays(name: string) {
    await this.holdClock(name);
    const ended = [];
    for (const [way, { works }] of Object.entries(WAYS))
      if (!(await works(this.stage, this.accounts.get(name)!))) ended.push(way);
    return ended.sort();
  }
}

function expectEachEventToEndItsWays(prepare: () => Promise<Run>) {
  let run: Run;
  beforeAll(async () => (run = await prepare()), SETUP_MS);
  afterAll(() => run.stage.api.stop());
  test.each(Object.keys(EVENTS))('%s', async (name) => {
    expect(await run.endedWays(name)).toEqual(EVENTS[name].ends.toSorted());
  });
  return () => run;
}

onBothStores('the ways in that an event ends', (start) => {
  expectEachEventToEndItsWays(async () => {
    const run = new Run(await startStage(start));
    await run.prepare(Object.keys(EVENTS));
    for (const name of Object.keys(EVENTS)) await run.bringAbout(name);
    return run;
  });
});

describe('the ways in that an event ends, on a full store', () => {
  const backup = join(scratchDirectory(), 'backup');
  const currentRun = expectEachEventToEndItsWays(async () => {
    const run = new Run(await startStage(startService, SMALL_STORE));
    const { api } = run.stage;
    await run.prepare([...Object.keys(EVENTS), 'a restore']);
    await fillStore(api);
    for (const name of Object.keys(EVENTS)) await run.bringAbout(name);
    await expectFull(api);
    expect((await runBurrow(['backup', backup], api.environment)).code).toBe(0);
    // Trying a way in takes room.
    await api.stop();
    run.stage = await startStage(startService, { BURROW_DATA_DIR: api.environment.BURROW_DATA_DIR });
    return run;
  });

  test('a restore', async () => {
    const run = currentRun();
    const target = { BURROW_DATA_DIR: scratchDirectory(), BURROW_SECRET_KEY: secretKeyOf(run.stage.api) };
    expect(await runBurrow(['restore', backup], target)).toMatchObject({ code: 0 });
    run.stage = await startStage(startService, target);
    expect(await run.endedWays('a restore')).toEqual(ENDED_BY_A_RESTORE.toSorted());
  });
});

test('each token, space, kind of sign-in and grant in the source has its row, or lets nobody in', () => {
  const source = (readdirSync('src', { recursive: true }) as string[])
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(join('src', name), 'utf8'));
  const prefixes = source.flatMap((text) => text.match(/(?<=['`])bu[a-z]_(?=['$])/g) ?? []);
  const purposesAndSpaces = runLua(`
    local names, spaces = {}, require('app.storage.spaces')
    for _, purpose in pairs(require('app.storage.features.tokens')) do
      names[#names + 1] = type(purpose) == 'string' and purpose or nil
    end
    for name, declared in pairs(spaces) do
      names[#names + 1] = declared.owner ~= 'shard' and name or nil
    end
    for _, kind in pairs(require('app.storage.owners')) do table.insert(names, kind.space) end
    return names`);
  const types = typesOf('src/platform/events/catalogue.ts');
  const steps = [types.fieldsOf(types.named('SignInWay')).kind, types.named('SecondStep')].flatMap(
    (union: any) => union.types.map(({ value }: any) => value),
  );
  const listed = [...Object.values(WAYS).flatMap(({ covers }) => covers), ...Object.keys(NO_WAYS)];
  expect(new Set([...prefixes, ...purposesAndSpaces, ...steps, ...GRANT_TYPES])).toEqual(new Set(listed));
});
