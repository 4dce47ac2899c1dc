// Usage: main.ts [NAME...]. With no names it runs every benchmark. PLOT names an SVG file to draw the rates in.

import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { missingRocks } from '../src/operations/launch/cluster/rocks.js';
import { benchmarkLookup, benchmarkWebhooks } from './back-ends.js';
import { benchmarkBaseline } from './baseline.js';
import { benchmarkCluster, benchmarkReplicaWait } from './cluster.js';
import { comparisons } from './compare.js';
import { benchmarkConnector } from './connector.js';
import { benchmarkExtension, benchmarkExtensionOnCluster, benchmarkPauses } from './extension.js';
import { benchmarkFootprint } from './footprint.js';
import { benchmarkDocument, benchmarkImport } from './import.js';
import { benchmarkOpenId, benchmarkReadsAfterOpenId } from './openid.js';
import { plot } from './plot.js';
import { benchmarkBurst, benchmarkWorkers } from './processes.js';
import { benchmarkReads, benchmarkScale } from './reads.js';
import { benchmarkSearch, benchmarkSearchOnCluster } from './search.js';
import { cleanUp } from './servers.js';
import { benchmarkFlood, benchmarkKeycloak, benchmarkSignIn } from './sign-in.js';
import { benchmarkSoak } from './soak.js';
import { benchmarkTracing } from './tracing.js';

const BENCHMARKS: Record<string, () => Promise<void>> = {
  reads: benchmarkReads,
  cluster: benchmarkCluster,
  baseline: benchmarkBaseline,
  'sign-in': benchmarkSignIn,
  keycloak: benchmarkKeycloak,
  openid: benchmarkOpenId,
  'openid-reads': benchmarkReadsAfterOpenId,
  lookup: benchmarkLookup,
  search: benchmarkSearch,
  'search-cluster': benchmarkSearchOnCluster,
  webhooks: benchmarkWebhooks,
  extension: benchmarkExtension,
  'extension-cluster': benchmarkExtensionOnCluster,
  pauses: benchmarkPauses,
  tracing: benchmarkTracing,
  flood: benchmarkFlood,
  'replica-wait': benchmarkReplicaWait,
  scale: benchmarkScale,
  footprint: benchmarkFootprint,
  import: benchmarkImport,
  document: benchmarkDocument,
  workers: benchmarkWorkers,
  burst: benchmarkBurst,
  connector: benchmarkConnector,
  soak: benchmarkSoak,
};
const NEEDS_ROCKS = [
  'cluster',
  'baseline',
  'extension-cluster',
  'lookup',
  'replica-wait',
  'search-cluster',
  'soak',
];

// A cluster would outlive this process.
process.once('SIGINT', () => void cleanUp().finally(() => process.exit(130)));

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown CPU'}, Node ${process.version}`,
);
for (const name of names) {
  const benchmark = BENCHMARKS[name];
  if (benchmark === undefined)
    throw new Error(`No benchmark "${name}"; try ${Object.keys(BENCHMARKS).join(', ')}`);
  if (NEEDS_ROCKS.includes(name) && missingRocks().length > 0)
    console.log(`\n${name} is left out: "make cluster" installs the rocks that it needs.`);
  else await benchmark().finally(cleanUp);
  if (process.env.PLOT) writeFileSync(process.env.PLOT, plot(comparisons));
}
