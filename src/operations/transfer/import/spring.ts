import { CommandError, messageOf, SettingsError } from '../../../platform/common/failures.js';
import { AuthenticationError, type Client, connect, UsageError } from '../../../tarantool/index.js';
import { foldLogin } from '../../../features/users/login.js';
import { jsonEntry } from '../rows/json-entries.js';
import type { Row, RowSource } from '../rows/row.js';
import { Renames } from './columns/renames.js';
import { RowMaker } from './columns/row-maker.js';
import { FingerprintMap } from './fingerprint-map.js';

const TIMEOUT_MS = 60_000;

const COUNT_BUCKETS = `
  local has_vshard, vshard = pcall(require, 'vshard')
  return has_vshard and vshard.router.static ~= nil and vshard.router.bucket_count()`;

// By bucket, so that vshard finds each one on whichever shard has it, and skips what a move has left behind.
// callrw only picks the leader, as a replica may be behind.
const READ_BUCKETS = `
  local bucket = ...
  local router, users = require('vshard').router, {}
  local last = math.min(bucket + 499, router.bucket_count())
  while bucket <= last and #users < 500 do
    local rows, failure = router.callrw(bucket, 'box.space.user_info.index.bucket_id:select', {bucket}, {timeout = 10})
    if rows == nil then
      error(('bucket %d: %s'):format(bucket, failure.message or failure), 0)
    end
    for _, row in ipairs(rows) do
      table.insert(users, {login = row[3], uuid = row[2], passwordHash = row[4]})
    end
    bucket = bucket + 1
  end
  return users, bucket`;

interface SpringUser {
  login: string;
  uuid: string;
  passwordHash: string;
}

const keyOf = ({ login }: SpringUser): string => foldLogin(login.trim());

/** The running cluster of the Spring service, which this only reads. */
export class SpringCluster {
  private constructor(
    private readonly client: Client,
    private readonly bucketCount: number,
  ) {}

  static async connect(router: string, cookie: string): Promise<SpringCluster> {
    const options = {
      nodes: [router],
      username: 'admin',
      password: cookie,
      connectRetries: 0,
      silenceTimeoutMs: TIMEOUT_MS,
    };
    const client = await connect(options).catch((cause: unknown) => {
      if (cause instanceof UsageError) throw new SettingsError(`--from-spring: ${cause.message}`, { cause });
      if (cause instanceof AuthenticationError)
        throw new SettingsError(`${router} does not take this cookie as admin's password`, { cause });
      throw new CommandError(`Cannot reach the Spring service's router: ${messageOf(cause)}`, { cause });
    });
    const [bucketCount] = await client.eval<[number | false]>(COUNT_BUCKETS, []);
    if (bucketCount) return new SpringCluster(client, bucketCount);
    await client.close();
    throw new SettingsError(
      `${router} is not a router. Give the address that the Spring service has in tarantool.nodes.`,
    );
  }

  /** Reads all users once first, to find the logins that differ there and are the same here. */
  async openRows(onProgress: (users: number) => void): Promise<RowSource> {
    const firstLines = new FingerprintMap();
    const contested = new Set<string>();
    let count = 0;
    for await (const users of this.pages()) {
      for (const user of users)
        if (firstLines.note(keyOf(user), ++count) !== undefined) contested.add(keyOf(user));
      onProgress(count);
    }
    return { format: 'jsonl', unit: 'row', rejectsHeader: '', batches: this.rows(contested) };
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private async *rows(contested: Set<string>): AsyncGenerator<Row[]> {
    const maker = new RowMaker(undefined, new Renames(), { joined: () => [], note: () => undefined });
    let number = 0;
    for await (const users of this.pages()) {
      yield users.map((user) => {
        const text = JSON.stringify(user, ['login', 'uuid', 'passwordHash']);
        const row = maker.rowOf(jsonEntry({ number: ++number, text, isDamaged: false }));
        if (contested.has(keyOf(user)))
          row.flaw ??= 'login collides with another one after trimming, NFKC and lower-casing';
        return row;
      });
    }
  }

  private async *pages(): AsyncGenerator<SpringUser[]> {
    for (let bucket = 1; bucket <= this.bucketCount;) {
      const [users, next] = await this.client
        .eval<[SpringUser[], number]>(READ_BUCKETS, [bucket], { timeoutMs: TIMEOUT_MS })
        .catch((cause: unknown) => {
          throw new CommandError(
            `Cannot read user_info in the Spring service's cluster: ${messageOf(cause)}`,
            { cause },
          );
        });
      yield users;
      bucket = next;
    }
  }
}
