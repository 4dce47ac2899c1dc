import { describeExtensionFailures, describeExtensionVersions } from '../../../platform/store/extension.js';
import {
  countConfigurations,
  countUnservedBuckets,
  lagOf,
  LOW_DISK_SHARE,
} from '../../../platform/store/health.js';
import type {
  ClusterHealth,
  InstanceHealth,
  ShardReport,
  ShardStatsRecord,
} from '../../../platform/store/reports.js';
import { describeMemory } from '../../../platform/store/memory.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import { badge } from '../../../ui/parts.js';

export function healthWarnings(health: ClusterHealth, shards: ShardReport[]): Content {
  const unserved = countUnservedBuckets(health, shards) ?? 0;
  const isMoving = shards.some((shard) => shard.failure === undefined && shard.moving_buckets > 0);
  const warnings = [
    health.has_coordinator === false && 'Nothing fails over: the stateboard or the coordinator is down.',
    countConfigurations(health) > 1 && 'The instances disagree on the configuration.',
    unserved !== 0 &&
      !isMoving &&
      `${Math.abs(unserved)} buckets are on ${unserved > 0 ? 'no shard' : 'two shards'}.`,
    ...health.instances.map(({ name, trouble }) => trouble && `${name} cannot lead. ${trouble.message}.`),
  ];
  return warnings.map(
    (warning) =>
      warning &&
      markup`<p class="message bad">${warning} <code>burrow cluster status</code> says what to do.</p>`,
  );
}

export function extensionWarnings({ instances }: ClusterHealth): Content {
  const warnings = [...describeExtensionFailures(instances), describeExtensionVersions(instances)];
  return warnings.map((warning) => warning && markup`<p class="message bad">${warning}</p>`);
}

export function memoryWarnings(shards: ShardStatsRecord[]): Content {
  return shards.map((shard) => {
    const warning = describeMemory(shard);
    return warning && markup`<p class="message bad">The shard ${shard.name} ${warning}</p>`;
  });
}

function freeDisk({ disk_free, disk_size = 0 }: InstanceHealth): Content {
  if (disk_free === undefined) return undefined;
  const words = `${(disk_free / 2 ** 30).toFixed(1)} GB free`;
  return disk_free < disk_size * LOW_DISK_SHARE ? badge(words, 'warn') : words;
}

export function machinesTable({ instances }: ClusterHealth, shards: ShardReport[]): Html {
  const rows = instances.map((instance) => {
    const lag = lagOf(instance.name, shards);
    const state = instance.is_alive ? badge('Up', 'good') : badge('No answer', 'bad');
    return markup`<tr><th scope="row">${instance.name}</th><td>${instance.role}</td><td>${state}</td><td>${lag !== undefined && `${lag.toFixed(1)} s behind`}</td><td>${freeDisk(instance)}</td></tr>`;
  });
  return markup`<div class="card flush machines" tabindex="0" role="region" aria-label="Instances"><table>
<thead><tr><th scope="col">Name</th><th scope="col">Role</th><th scope="col">State</th><th scope="col">Lag</th><th scope="col">Disk</th></tr></thead>
<tbody>${rows}</tbody>
</table></div>`;
}
