import { shardKeyOfBucket } from '../../platform/store/repository.js';
import type { Store } from '../../platform/store/store.js';
import { type DumpedUser, TransferRepository } from './transfer.repository.js';

const BUCKETS_AT_ONCE = 32;
const GROUPS_AHEAD = 3;

export interface WalkProgress {
  users: number;
  /** From 0 to 1. */
  share: number;
}

interface Page {
  bucket: number;
  users: DumpedUser[];
  next?: string;
}

function userOf(fields: string[], [tuple, lists]: [unknown[], object?]): DumpedUser {
  const user: NodeJS.Dict<unknown> = {};
  fields.forEach((name, at) => {
    if (name !== 'bucket_id' && at < tuple.length) user[name] = tuple[at];
  });
  return Object.assign(user, lists) as unknown as DumpedUser;
}

async function readPage(repository: TransferRepository, bucket: number, after?: string): Promise<Page> {
  const { users, next, fields = [] } = await repository.dumpBucket(shardKeyOfBucket(bucket), { after });
  return { bucket, next, users: users.map((each) => userOf(fields, each)) };
}

/**
 * Every user once. It goes by bucket, not by shard, so vshard finds each one wherever it has moved.
 * Pages come in the order in which they were asked for, so of two users who had one name, the later is the newer.
 */
export async function* walkUsers(
  store: Store,
  onProgress: (progress: WalkProgress) => void,
): AsyncGenerator<DumpedUser[]> {
  const bucketCount = await store.fetchBucketCount();
  const repository = new TransferRepository(store);
  const ahead: Promise<Page[]>[] = [];
  const askFor = (pages: Promise<Page>[]): void => {
    const group = Promise.all(pages);
    group.catch(() => undefined);
    ahead.push(group);
  };
  let [asked, done, total] = [0, 0, 0];
  while (done < bucketCount) {
    while (ahead.length < GROUPS_AHEAD && asked < bucketCount) {
      const length = Math.min(BUCKETS_AT_ONCE, bucketCount - asked);
      askFor(Array.from({ length }, () => readPage(repository, ++asked)));
    }
    const pages = (await ahead.shift()) ?? [];
    const unfinished = pages.filter(({ next }) => next !== undefined);
    if (unfinished.length > 0)
      askFor(unfinished.map(({ bucket, next }) => readPage(repository, bucket, next)));
    const users = pages.flatMap((page) => page.users);
    done += pages.length - unfinished.length;
    total += users.length;
    if (users.length > 0) yield users;
    onProgress({ users: total, share: done / bucketCount });
  }
}
