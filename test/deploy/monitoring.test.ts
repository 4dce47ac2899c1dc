import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parse, stringify } from 'yaml';
import { ADMIN_TOKEN, startService } from '../support/burrow.js';
import { fileWith } from '../support/scratch.js';
import { toolPath } from '../support/tools.js';

const ALERTS = resolve('deploy/monitoring/alerts.yml');
const REQUESTS = 'burrow_http_request_duration_seconds';
const rules: any[] = parse(readFileSync(ALERTS, 'utf8')).groups[0].rules;
const queries: string[] = JSON.parse(readFileSync('deploy/monitoring/dashboard.json', 'utf8')).panels.flatMap(
  ({ targets }: any) => targets.map(({ expr }: any) => expr.replaceAll('$__rate_interval', '5m')),
);

function promtool(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(toolPath('promtool'), args, { encoding: 'utf8' });
  expect({ status, output: status === 0 ? '' : stdout + stderr }).toEqual({ status: 0, output: '' });
}

test("promtool accepts the alerts and the dashboard's queries", () => {
  const asRules = {
    groups: [{ name: 'dashboard', rules: queries.map((expr, n) => ({ record: `query${n}`, expr })) }],
  };
  promtool('check', 'rules', ALERTS, fileWith(stringify(asRules), 'dashboard.yml'));
});

test.each(['monitoring', 'compose'])('promtool accepts the example in deploy/%s that scrapes', (folder) => {
  promtool('check', 'config', '--syntax-only', `deploy/${folder}/prometheus.yml`);
});

test('they use only metrics that the service has, and the manual lists all of its own', async () => {
  const api = await startService();
  await api.get('/health/live');
  const served = new Set((await api.get('/metrics', ADMIN_TOKEN)).text.match(/^\w+|(?<=^# TYPE )\w+/gm));
  const used = [...rules.map(({ expr }) => expr), ...queries]
    .join(' ')
    .match(/\b(burrow|process|nodejs)_\w+/g)!;
  expect(used.filter((name) => !served.has(name))).toEqual([]);
  const manual = readFileSync('docs/operating.md', 'utf8');
  expect(
    [...served].filter(
      (name) => name.startsWith('burrow_') && !manual.includes(name.replace(/_(bucket|sum|count)$/, '')),
    ),
  ).toEqual([]);
});

// Each series as it is when all is well, and the one change that should raise each alert.
const HEALTHY: Record<string, string> = {
  'up{}': '1x30',
  'burrow_store_connected{}': '1x30',
  'burrow_shard_up{shard="s1"}': '1x30',
  'burrow_shard_copies{shard="s1"}': '2x30',
  'burrow_shard_configured_copies{shard="s1"}': '2x30',
  'burrow_shard_buckets{shard="s1"}': '300x30',
  'burrow_cluster_unserved_buckets{}': '0x30',
  'burrow_cluster_coordinator_up{}': '1x30',
  'burrow_cluster_configurations{}': '1x30',
  'burrow_instance_up{name="s1-b"}': '1x30',
  'burrow_instance_unfit{name="s1-b"}': '0x30',
  'burrow_instance_lag_seconds{name="s1-b"}': '0.2x30',
  'burrow_instance_disk_free_bytes{name="s1-b"}': '50x30',
  'burrow_instance_disk_size_bytes{name="s1-b"}': '100x30',
  'burrow_instance_clock_offset_seconds{name="s1-b"}': '1x30',
  'burrow_shard_memory_used_bytes{shard="s1"}': '50x30',
  'burrow_shard_memory_limit_bytes{shard="s1"}': '100x30',
  [`${REQUESTS}_count{status="200"}`]: '0+6000x30',
  [`${REQUESTS}_count{status="503"}`]: '0+1x30',
  [`${REQUESTS}_count{status="429"}`]: '0+1x30',
  [`${REQUESTS}_bucket{method="GET",route="/{login}",le="0.05"}`]: '0+100x30',
  [`${REQUESTS}_bucket{method="GET",route="/{login}",le="1"}`]: '0+100x30',
  [`${REQUESTS}_bucket{method="GET",route="/{login}",le="+Inf"}`]: '0+100x30',
  'burrow_password_queue_length{}': '3x30',
  'burrow_task_failures_total{kind="mail"}': '0+1x30',
  'burrow_mail_total{outcome="sent"}': '0+5x30',
  'burrow_backup_age_seconds{}': '86400+60x30',
  'burrow_tls_certificate_start_timestamp_seconds{}': `${-4 * 86400}x30`,
  'burrow_tls_certificate_expiry_timestamp_seconds{}': `${2 * 86400}x30`,
  'burrow_audit_failures_total{}': '0x30',
  'burrow_instance_extension_broken{name="s1-b"}': '0x30',
  'burrow_cluster_extension_versions{}': '1x30',
  'burrow_audit_dropped_total{}': '0x30',
  'burrow_webhook_paused{webhook="crm"}': '0x30',
  'burrow_webhook_oldest_seconds{webhook="crm"}': '30x30',
  'burrow_webhook_events_total{webhook="crm",outcome="given_up"}': '4x30',
};
const FAULTS: Record<string, Record<string, string>> = {
  BurrowDown: { 'up{}': '0x30' },
  BurrowStoreUnreachable: { 'burrow_store_connected{}': '0x30' },
  BurrowShardDown: { 'burrow_shard_up{shard="s1"}': '0x30' },
  BurrowShardLacksCopies: { 'burrow_shard_copies{shard="s1"}': '1x30' },
  BurrowBucketsWrong: { 'burrow_cluster_unserved_buckets{}': '15x30' },
  BurrowInstanceDown: { 'burrow_instance_up{name="s1-b"}': '0x30' },
  BurrowNoCoordinator: { 'burrow_cluster_coordinator_up{}': '0x30' },
  BurrowConfigurationsDiffer: { 'burrow_cluster_configurations{}': '2x30' },
  BurrowStorageUnfit: { 'burrow_instance_unfit{name="s1-b"}': '1x30' },
  BurrowExtensionBroken: { 'burrow_instance_extension_broken{name="s1-b"}': '1x30' },
  BurrowExtensionsDiffer: { 'burrow_cluster_extension_versions{}': '2x30' },
  BurrowReplicaLags: { 'burrow_instance_lag_seconds{name="s1-b"}': '0+60x30' },
  BurrowDiskNearlyFull: { 'burrow_instance_disk_free_bytes{name="s1-b"}': '5x30' },
  BurrowClocksDiffer: { 'burrow_instance_clock_offset_seconds{name="s1-b"}': '-40x30' },
  BurrowShardNearlyFull: { 'burrow_shard_memory_used_bytes{shard="s1"}': '75x30' },
  BurrowShardFull: { 'burrow_shard_memory_used_bytes{shard="s1"}': '100x30' },
  BurrowErrors: { [`${REQUESTS}_count{status="503"}`]: '0+600x30' },
  BurrowSlowReads: { [`${REQUESTS}_bucket{method="GET",route="/{login}",le="0.05"}`]: '0+50x30' },
  BurrowPasswordsWaiting: { 'burrow_password_queue_length{}': '250x30' },
  BurrowMuchThrottling: { [`${REQUESTS}_count{status="429"}`]: '0+600x30' },
  BurrowMailStuck: { 'burrow_mail_total{outcome="sent"}': '5x30' },
  BurrowWebhookPaused: { 'burrow_webhook_paused{webhook="crm"}': '1x30' },
  BurrowWebhookBehind: { 'burrow_webhook_oldest_seconds{webhook="crm"}': '0+60x30' },
  BurrowWebhookLosingEvents: { 'burrow_webhook_events_total{webhook="crm",outcome="given_up"}': '0+1x30' },
  BurrowBackupOld: { 'burrow_backup_age_seconds{}': '93600+60x30' },
  BurrowCertificateExpiring: { 'burrow_tls_certificate_start_timestamp_seconds{}': `${-88 * 86400}x30` },
  BurrowAuditFailing: { 'burrow_audit_failures_total{}': '0+1x30' },
  BurrowAuditDropping: { 'burrow_audit_dropped_total{}': '0+1x30' },
};

test('each alert fires on its own fault, and on no other', () => {
  const tests = [undefined, ...rules.map(({ alert }) => alert)].map((alert) => ({
    interval: '1m',
    input_series: Object.entries({ ...HEALTHY, ...FAULTS[alert] }).map(([series, values]) => ({
      series: series.replace('{', '{job="burrow",'),
      values,
    })),
    promql_expr_test: [
      {
        expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
        eval_time: '25m',
        exp_samples: alert ? [{ labels: `{alertname="${alert}"}`, value: 1 }] : [],
      },
    ],
  }));
  promtool('test', 'rules', fileWith(stringify({ rule_files: [ALERTS], tests }), 'tests.yml'));
});
