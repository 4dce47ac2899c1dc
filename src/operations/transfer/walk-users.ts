import { shardKeyOfBucket } from '../../platform/store/repository.js';
import type { Store } from '../../platform/store/store.js';
import {
  type BackupRow,
  type DumpedUser,
  type RowCursor,
  TransferRepository,
} from './transfer.repository.js';

const BUCKETS_AT_ONCE = 32;
const GROUPS_AHEAD = 3;

/** @param share From 0 to 1. */
export type OnProgress = (users: number, share: number) => void;

interface Contents {
  users: DumpedUser[];
  rows: BackupRow[];
}

interface Place {
  bucket: number;
  after?: string;
  rows_after?: RowCursor;
}

interface Page extends Contents {
  /** Users and further rows are paged apart. */
  following: Place[];
}

function userOf(fields: string[], [tuple, lists]: [unknown[], object?]): DumpedUser {
  const user: NodeJS.Dict<unknown> = {};
  fields.forEach((name, at) => {
    if (name !== 'bucket_id' && at < tuple.length) user[name] = tuple[at];
  });
  return Object.assign(user, lists) as unknown as DumpedUser;
}

/**
 * Every user once, and if asked, the extension's rows and every row that is no user's.
 * It goes by bucket, not by shard, so vshard finds each one wherever it has moved.
 * Pages come in the order in which they were asked for, so of two users who had one name, the later is the newer.
 */
export async function* walkBuckets(
  store: Store,
  onProgress: OnProgress,
  withRows: boolean,
): AsyncGenerator<Contents> {
  const bucketCount = await store.fetchBucketCount();
  const repository = new TransferRepository(store);
  const readPage = async ({ bucket, ...place }: Place): Promise<Page> => {
    const dump = await repository.dumpBucket(shardKeyOfBucket(bucket), { ...place, with_rows: withRows });
    const { users, next, next_rows, fields = [], rows = [] } = dump;
    const following: Place[] = [];
    if (next !== undefined) following.push({ bucket, after: next });
    if (next_rows !== undefined) following.push({ bucket, rows_after: next_rows });
    return { following, rows, users: users.map((each) => userOf(fields, each)) };
  };
  const ahead: Promise<Page[]>[] = [];
  const askFor = (pages: Promise<Page>[]): void => {
    const group = Promise.all(pages);
    group.catch(() => undefined);
    ahead.push(group);
  };
  let [asked, done, total] = [0, 0, 0];
  while (asked < bucketCount || ahead.length > 0) {
    while (ahead.length < GROUPS_AHEAD && asked < bucketCount) {
      const length = Math.min(BUCKETS_AT_ONCE, bucketCount - asked);
      askFor(Array.from({ length }, () => readPage({ bucket: ++asked })));
    }
    const pages = (await ahead.shift()) ?? [];
    const following = pages.flatMap((page) => page.following);
    if (following.length > 0) askFor(following.map(readPage));
    const users = pages.flatMap((page) => page.users);
    done += pages.length - following.length;
    total += users.length;
    yield { users, rows: pages.flatMap((page) => page.rows) };
    onProgress(total, Math.max(done, 0) / bucketCount);
  }
}

export async function* walkUsers(store: Store, onProgress: OnProgress): AsyncGenerator<DumpedUser[]> {
  for await (const { users } of walkBuckets(store, onProgress, false)) if (users.length > 0) yield users;
}
