import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { PASSWORD } from '../../support/api.js';
import {
  type Environment,
  runBurrow,
  serviceEnvironment,
  spawnBurrow,
  startService,
} from '../../support/burrow.js';
import { atEnd, eventually, fileWith, isRunning, scratchDirectory } from '../../support/scratch.js';

const childrenOf = (pid: number) =>
  readdirSync(`/proc/${pid}/task`)
    .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' '))
    .filter(Boolean)
    .map(Number);

function spawnServe(environment: Environment) {
  const child = spawnBurrow(['serve'], serviceEnvironment(scratchDirectory(), environment));
  const serve = { child, output: '', ended: once(child, 'close') };
  for (const stream of [child.stdout!, child.stderr!]) stream.on('data', (text) => (serve.output += text));
  return serve;
}

test.each(['1', '2'])(
  'with %s workers, a stop waits for a request but not for a connection that has sent nothing',
  async (BURROW_WORKERS) => {
    const api = await startService({ BURROW_WORKERS });
    const [silent, busy] = [0, 1].map(() =>
      connect(Number(new URL(api.url).port), '127.0.0.1').on('error', () => {}),
    );
    atEnd(() => [silent, busy].forEach((socket) => socket.destroy()));
    const body = JSON.stringify({ login: 'late', password: PASSWORD });
    busy.write(
      'POST /register HTTP/1.1\r\nhost: x\r\nexpect: 100-continue\r\ncontent-type: application/json\r\n' +
        `content-length: ${body.length}\r\n\r\n`,
    );
    await once(busy, 'data');
    const stopped = api.stop();
    await once(silent.resume(), 'close');
    busy.write(body);
    expect(String(await busy.toArray())).toMatch(/^HTTP\/1.1 200/);
    expect(await stopped).toBe(0);
    expect(JSON.stringify(api.log)).not.toContain('Cutting off');
  },
);

test.each([
  ['SIGTERM', 'the store starts', '1', 1],
  ['SIGTERM', 'the first worker starts', '3', 2],
  ['SIGINT', 'the other workers start', '3', 4],
  ['SIGKILL', 'the other workers start', '3', 4],
] as const)('%s while %s leaves no process', async (signal, _, BURROW_WORKERS, count) => {
  const serve = spawnServe({ BURROW_WORKERS });
  const { child } = serve;
  await eventually(() => expect(childrenOf(child.pid!).length).toBeGreaterThanOrEqual(count));
  const children = childrenOf(child.pid!);
  child.kill('SIGHUP');
  child.kill(signal);
  // Its output closes only when the workers, which share it, have ended too.
  const [code] = await serve.ended;
  expect({ code, output: serve.output }).toMatchObject({ code: signal === 'SIGKILL' ? null : 0 });
  await eventually(() => expect(children.filter(isRunning)).toEqual([]));
});

describe('while a command has the embedded store,', () => {
  const environment = { BURROW_DATA_DIR: scratchDirectory() };
  const USERS = 3000;
  beforeAll(async () => {
    const lines = Array.from({ length: USERS }, (_, n) => JSON.stringify({ login: `user${n}` }));
    expect((await runBurrow(['import', fileWith(lines.join('\n'), 'users.jsonl')], environment)).code).toBe(
      0,
    );
  });

  /** It stalls, as for a slow destination, until the returned function reads it. */
  async function beginBackup() {
    const backup = spawnBurrow(['backup', '-'], environment);
    const ended = once(backup, 'close');
    await once(backup.stdout!, 'readable');
    return async () => {
      const text = Buffer.concat(await backup.stdout!.toArray()).toString();
      backup.stderr!.resume();
      expect([(await ended)[0], text.match(/"login":"user\d+"/g)?.length]).toEqual([0, USERS]);
    };
  }

  test('the service waits for it, and can be stopped meanwhile', async () => {
    const finish = await beginBackup();
    const [patient, stopped] = [spawnServe(environment), spawnServe(environment)];
    for (const each of [patient, stopped])
      await eventually(() => expect(each.output).toContain('Waiting for a command'));
    stopped.child.kill('SIGTERM');
    expect((await stopped.ended)[0]).toBe(0);
    await finish();
    await eventually(() => expect(patient.output).toContain('Listening on'));
    patient.child.kill('SIGTERM');
    expect((await patient.ended)[0]).toBe(0);
  });

  test('another command shares it, and goes on when the first has ended', async () => {
    const [finishFirst, finishSecond] = [await beginBackup(), await beginBackup()];
    await finishFirst();
    await finishSecond();
  });
});

test('a command waits for the store of a service that does not answer yet', async () => {
  const api = await startService();
  process.kill(api.storePid, 'SIGSTOP');
  const migration = runBurrow(['migrate'], api.environment);
  await sleep(4000);
  process.kill(api.storePid, 'SIGCONT');
  expect(await migration).toMatchObject({ code: 0, stdout: 'embedded: up to date\n' });
});
