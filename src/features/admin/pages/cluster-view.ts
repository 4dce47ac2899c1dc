import type { Problem } from '../../../platform/common/problem.js';
import type {
  ClusterHealth,
  InstanceRecord,
  ShardReport,
  ShardStatsRecord,
} from '../../../platform/store/reports.js';
import { memoryLevelOf } from '../../../platform/store/memory.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import { badge } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { consolePage } from '../../../ui/console-frame.js';
import { extensionWarnings, healthWarnings, machinesTable, memoryWarnings } from './health-view.js';

const count = (value: number): string => value.toLocaleString('en');
const megabytes = (bytes: number): string => count(Math.round(bytes / 2 ** 20));

function healthOf(shard: ShardReport): Html {
  if (shard.failure !== undefined) return badge('Down', 'bad');
  const memory = memoryLevelOf(shard);
  if (memory === 'full') return badge('Full', 'bad');
  if (shard.copies < shard.configured_copies)
    return badge(`${shard.copies} of ${shard.configured_copies} copies`, 'warn');
  if (memory === 'low') return badge('Nearly full', 'warn');
  return shard.moving_buckets > 0 ? badge('Moving buckets', 'warn') : badge('Healthy', 'good');
}

function instance({ name, uri, is_leader, is_alive, is_in_sync }: InstanceRecord, isShardUp: boolean): Html {
  const [tone, state] = !is_alive
    ? ['bad', 'down']
    : !isShardUp
      ? ['warn', 'not serving']
      : is_in_sync
        ? ['good', is_leader ? 'serving' : 'in sync']
        : ['warn', 'catching up'];
  return markup`<li class="${tone}${is_leader && ' leader'}"><b>${name}</b> <span>${is_leader ? 'Leader' : 'Replica'}, ${state}</span> <code>${uri}</code></li>`;
}

function gauge(name: string, words: string, value: number, max: number | undefined): Html {
  const bar =
    max !== undefined &&
    markup`<progress aria-label="${name}" value="${value}" max="${Math.max(max, 1)}"></progress>`;
  return markup`<div class="gauge"><p><span>${name}</span> <b>${words}</b></p>${bar}</div>`;
}

function extensionGauge({ extension_spaces: spaces = [], memory_limit }: ShardStatsRecord): Content {
  const bytes = spaces.reduce((sum, space) => sum + space.bytes, 0);
  const words = `${(bytes / 2 ** 20).toFixed(1)} MB`;
  return spaces.length > 0 && gauge('Of that, the extension', words, bytes, memory_limit);
}

function extensionTable(shards: ShardStatsRecord[]): Content {
  const spaces = shards.flatMap((shard) => shard.extension_spaces ?? []);
  const rows = [...new Set(spaces.map(({ name }) => name))].sort().map((name) => {
    const sum = (field: 'rows' | 'bytes'): number =>
      spaces.reduce((total, space) => total + (space.name === name ? space[field] : 0), 0);
    return markup`<tr><th scope="row">${name}</th><td>${count(sum('rows'))} rows</td><td>${(sum('bytes') / 2 ** 20).toFixed(1)} MB</td></tr>`;
  });
  return (
    rows.length > 0 &&
    markup`<div class="card flush machines" tabindex="0" role="region" aria-label="The extension's spaces"><table>
<thead><tr><th scope="col">The extension's space</th><th scope="col">Size</th><th scope="col">Memory</th></tr></thead>
<tbody>${rows}</tbody>
</table></div>`
  );
}

function gauges(shard: ShardStatsRecord, total: (field: 'buckets' | 'users') => number | undefined): Content {
  return [
    gauge('Buckets', count(shard.buckets), shard.buckets, total('buckets')),
    gauge('Users', count(shard.users), shard.users, total('users')),
    gauge(
      'Memory',
      `${megabytes(shard.memory_used)} of ${megabytes(shard.memory_limit)} MB`,
      shard.memory_used,
      shard.memory_limit,
    ),
    extensionGauge(shard),
  ];
}

/** No router answers, so nothing is known of the shards. */
export function storeDownPage(visit: Visit, { message }: Problem): Page {
  const nodes = visit.site.config.get('tarantoolNodes');
  const advice =
    nodes.length > 0
      ? markup`No router of the cluster answers, or their clocks differ from the service's. <code>burrow cluster status</code> and <code>burrow doctor</code> say why.`
      : markup`The embedded store does not answer. The service's log says why.`;
  return consolePage(
    visit,
    'Cluster',
    'Cluster',
    markup`<p class="message bad" role="alert">${message}. Nobody can sign in meanwhile.</p><p>${advice}</p>`,
  );
}

export function clusterPage(visit: Visit, shards: ShardReport[], health: ClusterHealth | undefined): Page {
  const answering = shards.filter((shard) => shard.failure === undefined);
  const total = (field: 'buckets' | 'users' | 'sessions' | 'tasks'): number =>
    answering.reduce((sum, shard) => sum + shard[field], 0);
  const isWhole = answering.length === shards.length;
  const figures = Object.entries({
    'Shards up': `${answering.length} of ${shards.length}`,
    Users: count(total('users')),
    Sessions: count(total('sessions')),
    'Queued tasks': count(total('tasks')),
  }).map(([name, value]) => markup`<div class="card"><dt>${name}</dt><dd>${value}</dd></div>`);
  const cards = shards.map(
    (shard) => markup`<article class="card shard">
<h2>${shard.name} ${healthOf(shard)}</h2>
<ul class="instances">${shard.instances.toSorted((a, b) => Number(b.is_leader) - Number(a.is_leader) || a.name.localeCompare(b.name)).map((each) => instance(each, shard.failure === undefined))}</ul>
${shard.failure === undefined ? gauges(shard, (field) => (isWhole && shards.length > 1 ? total(field) : undefined)) : markup`<p class="quiet">${shard.failure}</p>`}
</article>`,
  );
  return consolePage(
    visit,
    'Cluster',
    'Cluster',
    markup`${!isWhole && markup`<p class="message bad">The totals leave out the shards that are down.</p>`}
${memoryWarnings(answering)}
${health && healthWarnings(health, shards)}
${health && extensionWarnings(health)}
<dl class="figures">${figures}</dl>
<div class="shards">${cards}</div>
${extensionTable(answering)}
${health && machinesTable(health, shards)}`,
  );
}
