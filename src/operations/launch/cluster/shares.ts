import type { Member } from './members.js';
import { type Replicaset, shareOf } from './topology.js';

// vshard's rebalancer_disbalance_threshold: closer than this, it moves nothing.
const TOLERATED_SHARE = 0.01;
// A transfer takes a fraction of a second, and one that failed is tried again within a few.
const STUCK_SECONDS = 15;
const NAMED_BUCKETS = 5;

export function isNearShare(buckets: number, share: number): boolean {
  return Math.abs(buckets - share) <= Math.sign(share) + share * TOLERATED_SHARE;
}

function describeHalfMoved({ instance, description }: Member): string[] {
  const stuck = (description.transfers?.half_moved ?? []).filter(({ seconds }) => seconds > STUCK_SECONDS);
  if (stuck.length === 0) return [];
  const named = stuck.slice(0, NAMED_BUCKETS).map(({ id, status }) => `${id} (${status})`);
  const more = stuck.length > NAMED_BUCKETS ? ` and ${stuck.length - NAMED_BUCKETS} more` : '';
  return [
    `on ${instance.name}, these buckets stay half-moved, so their users get 503: ${named.join(', ')}${more}`,
  ];
}

function describeStandstill(leaders: Member[], replicasets: Replicaset[], total: number): string[] {
  const uneven = leaders.flatMap(({ instance: { replicaset }, description: { transfers } }) => {
    const share = shareOf(total, replicaset, replicasets);
    if (transfers === undefined || isNearShare(transfers.owned, share)) return [];
    return `${String(replicaset)} has ${transfers.owned} buckets and should have ${Math.round(share)}`;
  });
  // A storage of 0.2.0 does not say.
  const seconds = Math.min(...leaders.map(({ description }) => description.transfers?.idle_seconds ?? 0));
  if (uneven.length === 0 || seconds <= STUCK_SECONDS) return [];
  return [`no bucket has moved for ${Math.round(seconds)} s, and ${uneven.join(', ')}`];
}

/** What is stuck, and why if a shard knows. It needs the leader of every shard. */
export function describeStuckRebalancing(
  leaders: Member[],
  replicasets: Replicaset[],
  total: number,
): string | undefined {
  const symptoms = [
    ...leaders.flatMap(describeHalfMoved),
    ...describeStandstill(leaders, replicasets, total),
  ];
  if (symptoms.length === 0) return undefined;
  const causes = leaders.flatMap(({ instance, description: { transfers } }) =>
    transfers?.obstacle ? `${instance.name} ${transfers.obstacle}.` : [],
  );
  return [`the rebalancing is stuck: ${symptoms.join('; ')}.`, ...causes].join(' ');
}
