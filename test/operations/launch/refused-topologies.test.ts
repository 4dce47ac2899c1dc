import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithRocks } from '../../support/backends.js';
import { Cluster, topologyWith } from '../../support/cluster.js';
import { readTopology } from '../../../src/operations/launch/cluster/topology.js';
import { fileWith, isRunning } from '../../support/scratch.js';

const withShard = (entry: string, options = '') => ({
  'instances.yml': `burrow.s3-a: { advertise_uri: "127.0.0.1:3306", ${options} }`,
  'replicasets.yml': `s3: { ${entry} }`,
});
const SOUND = 'instances: [s3-a], roles: [app.roles.storage]';
const UNKNOWN_ROLE = withShard('instances: [s3-a], roles: [app.roles.storage, metrics]');

test.each([
  [UNKNOWN_ROLE, /s3 in .* has the role "metrics"/],
  [withShard('instances: [s3-a], roles: [app.roles.router, vshard-storage]'), /the role "vshard-storage"/],
  [withShard('instances: [], roles: [app.roles.storage]'), /needs lists of instances/],
  [withShard(`${SOUND}, weight: Infinity`), /a numeric weight/],
  [withShard(`${SOUND}, weight: ""`), /a numeric weight/],
  [{ 'failover.yml': 'failover_timout: 5' }, /has no option failover_timout/],
  [{ 'failover.yml': 'fencing_pause: 2s' }, /fencing_pause .* a number of seconds/],
  [{ 'failover.yml': 'fencing_enabled: true\nfencing_timeout: 10' }, /below its failover_timeout/],
])('the files are refused with %j', (additions, reason) => {
  expect(() => readTopology(topologyWith(additions), 0)).toThrow(reason);
});

test('a topology needs a coordinator', () => {
  const path = join(topologyWith({}), 'replicasets.yml');
  writeFileSync(path, readFileSync(path, 'utf8').replace(', failover-coordinator', ''));
  expect(() => readTopology(join(path, '..'), 0)).toThrow(
    'no replica set with the role failover-coordinator',
  );
});

describeWithRocks('what is refused leaves nothing behind:', () => {
  const folder = topologyWith({});
  const cluster = Cluster.prepare({ BURROW_CLUSTER_TOPOLOGY: folder });
  const stateFile = join(cluster.dataDir, 'cluster/state.json');
  const edit = (additions: Record<string, string>) =>
    cpSync(topologyWith(additions), folder, { recursive: true });
  const runs = (name: string) => {
    const pidFile = join(cluster.folderOf({ name }), 'pid');
    return existsSync(pidFile) && isRunning(Number(readFileSync(pidFile, 'utf8')));
  };
  const NO_FOLDER = withShard(SOUND, `wal_dir: "${fileWith('')}/logs"`);

  test('of a new cluster, not even its number of buckets', async () => {
    edit(NO_FOLDER);
    expect(await cluster.run('up', '--cluster-buckets=500')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('s3-a has stopped'),
    });
    expect([existsSync(stateFile), ...['router', 's1-a', 'stateboard'].filter(runs)]).toEqual([false]);
    edit({});
    await cluster.up();
  });

  test.each<[string, Record<string, string>, string[], string]>([
    ['an unknown role', UNKNOWN_ROLE, ['up'], 'the role "metrics"'],
    ['an option of the wrong type', withShard(SOUND, 'memtx_memory: 1GB'), ['up'], 'memtx_memory'],
    [
      'an option for running instances',
      { 'instances.yml': 'default: { wal_mode: fast }' },
      ['up'],
      'wal_mode',
    ],
    ['an instance that cannot start', NO_FOLDER, ['up', '--store-memory=100MB'], 's3-a has stopped'],
    ["Tarantool's own user", {}, ['up', '--tarantool-username=admin'], 'BURROW_TARANTOOL_USERNAME'],
  ])('%s', async (_, additions, args, reason) => {
    const before = readFileSync(stateFile, 'utf8');
    edit(additions);
    const { code, stderr } = await cluster.run(...args);
    expect([code === 0, stderr]).toEqual([false, expect.stringContaining(reason)]);
    expect([readFileSync(stateFile, 'utf8'), runs('s3-a')]).toEqual([before, false]);
  });

  test('and the other commands work, before the files are mended too', async () => {
    edit(UNKNOWN_ROLE);
    expect(await cluster.run('remove-shard', 's2')).toMatchObject({ code: 0 });
    edit(withShard(SOUND));
    await cluster.up();
    expect((await cluster.status()).shards.map(({ name }) => name)).toEqual(['s1', 's3']);
  });
});
