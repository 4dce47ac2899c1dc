import { gzipSync } from 'node:zlib';
import { uniqueLogin } from '../../support/api.js';
import { onBothStores, storeLoginOf } from '../../support/backends.js';
import { runBurrow } from '../../support/burrow.js';
import { startProxy } from '../../support/proxy.js';
import { read } from '../../support/reading.js';
import { fileWith, scratchDirectory } from '../../support/scratch.js';
import { importUsers } from '../../support/transfer.js';

const MB = 1024 * 1024;
const HASH = '$2b$10$GpHm4Rsb/f2c8AX8uyP0duIgPKvmezhN1wKlYhccQY/Vjey/KK2zu';

/** The members of a gzip are read as one text. */
const packed = (start: string, piece: string | Buffer, count: number, end = '') =>
  Buffer.concat([gzipSync(start), ...Array(count).fill(gzipSync(piece)), gzipSync(end)]);

describe.each([
  ['JSON Lines', '{"login":"a"}\n{"login":"', '"}\n{"login":"c"}\n'],
  ['CSV', 'login,note\na,\nb,', '\nc,\n'],
  ['LDIF', 'dn: uid=a\nuid: a\n\ndn: uid=b\nuid: b\ntitle: ', '\n\ndn: uid=c\nuid: c\n'],
  ['htpasswd', `a:${HASH}\nb:`, `\nc:${HASH}\n`],
  ['a JSON document', '[{"login":"a"},{"login":"', '"},{"login":"c"}]'],
])('in %s', (format, start, end) => {
  test('a line of 9 MB costs its own row', async () => {
    const outcomes = (await read(packed(start, 'x'.repeat(MB), 9, end))).map((row) => row.login ?? row);
    expect(outcomes).toEqual(['a', expect.stringContaining('more than 262144 characters'), 'c']);
  });

  test('a line of 1 GB is refused at 64 MB', async () => {
    const piece = (format === 'a JSON document' ? 'xx' : 'x}').repeat(MB / 2);
    await expect(read(packed(start, piece, 1024, end))).rejects.toThrow(
      /more than 64 MB, so nothing was imported/,
    );
  });
});

test.each([
  ['empty lines', '\n'.repeat(MB)],
  ['empty rows', ' ,"",\r\n'.repeat(MB)],
  ['empty lines with a few rows among them', `${'\n'.repeat(MB)}a,\n`],
  ['empty lines in UTF-16', Buffer.from('\r\n'.repeat(MB), 'utf16le')],
])('100 million %s are refused at 2 million', async (_, piece) => {
  await expect(read(packed('login,note\n', piece, 100))).rejects.toThrow('more than 2 million empty lines');
});

test('an entry of LDIF that is folded without end is refused', async () => {
  const file = packed('dn: uid=a\nuid: a\ntitle: x\n', ` ${'x'.repeat(1023)}\n`.repeat(1024), 9);
  expect(await read(file)).toEqual([expect.stringContaining('more than 262144 characters')]);
});

test('refused rows that together exceed the heap are each reported', async () => {
  const file = fileWith(packed('', `{"login":"a","photo":"${'x'.repeat(MB)}"}\n`, 200), 'users.jsonl.gz');
  const environment = { BURROW_DATA_DIR: scratchDirectory(), NODE_OPTIONS: '--max-old-space-size=128' };
  expect(await runBurrow(['import', file, '--dry-run'], environment)).toMatchObject({
    code: 1,
    stdout: 'Dry run: 0 would be imported, 0 already there, 200 refused\n',
  });
});

onBothStores('an answer that is lost', (start) => {
  test('leaves the counts true', async () => {
    const { nodes, password } = storeLoginOf(await start());
    const proxy = await startProxy(nodes[0]);
    const { onRequest } = proxy;
    proxy.onRequest = (chunk, server, client) => {
      if (chunk.includes('import_user')) {
        proxy.onRequest = onRequest;
        server.removeAllListeners('data').once('data', () => client.destroy());
      }
      server.write(chunk);
    };
    const rows = [{ login: uniqueLogin() }, { login: uniqueLogin(), uuid: crypto.randomUUID() }];
    const environment = { BURROW_TARANTOOL_NODES: proxy.uri, BURROW_TARANTOOL_PASSWORD: password };
    expect((await importUsers(rows, environment)).stdout).toBe(
      'Done: 2 imported, 0 already there, 0 refused\n',
    );
    expect(proxy.onRequest).toBe(onRequest);
    expect((await importUsers(rows, environment)).stdout).toBe(
      'Done: 0 imported, 2 already there, 0 refused\n',
    );
  });
});
