import { CommandError } from '../../../platform/common/failures.js';
import type { AdminApi } from './admin-api.js';
import type { Member } from './members.js';
import { type Replicaset, shareOf } from './topology.js';

const LIST_TIMEOUT_MS = 2000;

/** The first and the last of some consecutive buckets. */
type Range = [number, number];
type Holdings = Record<'active' | 'moving' | 'sent', Range[]>;

export interface BucketPlacement {
  /** On no shard. */
  missing: number[];
  /** Served by more than one. */
  doubled: number[];
  /** On their way, and served by none meanwhile. */
  moving: number[];
  /** What each of the leaders serves, in their order. */
  active: Set<number>[];
}

function idsOf(ranges: Range[]): number[] {
  return ranges.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, n) => first + n));
}

function rangesOf(ids: number[]): Range[] {
  const ranges: Range[] = [];
  for (const id of ids) {
    const last = ranges.at(-1);
    if (last?.[1] === id - 1) last[1] = id;
    else ranges.push([id, id]);
  }
  return ranges;
}

async function countOnce(admin: AdminApi, leaders: Member[], total: number): Promise<BucketPlacement> {
  const shards = await Promise.all(
    leaders.map(({ instance }) =>
      admin.call<Holdings>(instance, 'burrow_admin.list_buckets', [], LIST_TIMEOUT_MS),
    ),
  );
  const active = shards.map((shard) => new Set(idsOf(shard.active)));
  const underWay = new Set(shards.flatMap(({ moving, sent }) => idsOf([...moving, ...sent])));
  const placement: BucketPlacement = { missing: [], doubled: [], moving: [], active };
  for (let id = 1; id <= total; id++) {
    const places = active.filter((own) => own.has(id)).length;
    if (places > 1) placement.doubled.push(id);
    else if (places === 0) placement[underWay.has(id) ? 'moving' : 'missing'].push(id);
  }
  return placement;
}

/** The shards answer at different moments, so a bucket that is just moving can seem wrong once, but not twice. */
export async function locateBuckets(
  admin: AdminApi,
  leaders: Member[],
  total: number,
): Promise<BucketPlacement> {
  const first = await countOnce(admin, leaders, total);
  if (first.missing.length + first.doubled.length === 0) return first;
  const second = await countOnce(admin, leaders, total);
  const inBoth = (kind: 'missing' | 'doubled'): number[] => {
    const earlier = new Set(first[kind]);
    return second[kind].filter((id) => earlier.has(id));
  };
  return { ...second, missing: inBoth('missing'), doubled: inBoth('doubled') };
}

export function describeDamage({
  missing,
  doubled,
}: Pick<BucketPlacement, 'missing' | 'doubled'>): string | undefined {
  const parts = [
    missing.length > 0 && `${missing.length} buckets are on no shard, so their users get 503`,
    doubled.length > 0 && `${doubled.length} buckets are on two shards, so their users may see either`,
  ].filter(Boolean);
  if (parts.length === 0) return undefined;
  return (
    `${parts.join(', and ')}. Restore a backup into a new cluster, or go on without what is lost: ` +
    '"burrow cluster repair --accept-data-loss".'
  );
}

/** Makes the missing buckets anew and empty, where they bring the shards closest to their weights. */
export async function createMissing(
  admin: AdminApi,
  leaders: Member[],
  replicasets: Replicaset[],
  { missing, active }: BucketPlacement,
): Promise<void> {
  if (!replicasets.some(({ weight }) => weight)) throw new CommandError('No shard has a weight above 0');
  const total = active.reduce((sum, own) => sum + own.size, missing.length);
  const left = [...missing];
  for (const [index, { instance }] of leaders.entries()) {
    const share = Math.ceil(shareOf(total, instance.replicaset, replicasets));
    const own = left.splice(0, Math.max(0, share - (active[index]?.size ?? 0)));
    if (own.length > 0) await admin.call(instance, 'burrow_admin.create_buckets', [rangesOf(own)]);
  }
}

/** Of each doubled bucket, keeps the copy that moved last. */
export async function dropDoubles(
  admin: AdminApi,
  leaders: Member[],
  placement: BucketPlacement,
): Promise<void> {
  for (const id of placement.doubled) {
    const copies = await Promise.all(
      leaders
        .filter((_, index) => placement.active[index]?.has(id))
        .map(async (leader) => {
          const [generation] = await admin.call<[number]>(
            leader.instance,
            'burrow_admin.get_bucket_generations',
            [[id]],
          );
          return { ...leader, generation };
        }),
    );
    const [keeper, ...others] = copies.toSorted((a, b) => b.generation - a.generation);
    for (const { instance } of others)
      await admin.call(instance, 'burrow_admin.give_up_buckets', [[id], keeper?.description.replicaset_uuid]);
  }
}
