import 'reflect-metadata';
import { lookup } from 'node:dns/promises';
import type { Server as HttpsServer } from 'node:https';
import type { ListenOptions } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import { Registry } from 'prom-client';
import { AccessGate } from '../api/access.js';
import { ProfileSchema } from '../features/users/profile-schema.js';
import { WebhookSenders } from '../features/webhooks/webhook-senders.js';
import { Audit } from '../platform/audit/audit.js';
import { StandardOutput } from '../platform/common/standard-output.js';
import { PublicUrl } from '../platform/config/public-url.js';
import type { Settings } from '../platform/config/settings.js';
import { SERVICE } from '../platform/events/catalogue.js';
import { Events } from '../platform/events/events.js';
import { addApiDocs } from './http/api-docs.js';
import { watchConnections } from './http/connections.js';
import { allowOrigins } from './http/cors.js';
import { callControllersDirectly } from './http/controller-routes.js';
import { addFallbackRoutes } from './http/fallback-routes.js';
import { listen } from './http/listen.js';
import { Metrics } from './http/metrics.js';
import { OpenIdRoutes } from './http/openid-routes.js';
import { RequestObserver } from './http/request-observer.js';
import { measureCertificate, ServedCertificate } from './http/served-certificate.js';
import { createAdapter } from './http/server.js';
import type { Store } from '../platform/store/store.js';
import { TaskWorker } from '../platform/tasks/task-worker.js';
import { WorkQueue } from '../platform/passwords/work-queue.js';
import { Keyring } from '../platform/secrets/keyring.js';
import { checkKeys } from './key-check.js';
import { addPages } from './pages.module.js';
import { findCollector } from './tracing/variables.js';
import type { WorkerLink } from './workers/link.js';
import { AppModule } from './app.module.js';
import { keepShardsSet } from './shard-settings.js';

const IDLE_SWEEP_MS = 50;

export interface Service {
  url: string;
  metrics: Metrics;
  events: Events;
  /** Stops listening, and resolves when the requests in flight have been answered. */
  stop(): Promise<void>;
  reopenAuditLog(): void;
}

/** @param link Of a worker, to what it shares with the others. */
export async function startService(
  settings: Settings,
  store: Store,
  log: Logger,
  link?: WorkerLink,
): Promise<Service> {
  const profileSchema = await ProfileSchema.load(settings.profileSchema, (warning) => log.warn(warning));
  const certificate = await ServedCertificate.load(settings, log);
  const collector = findCollector();
  const tracing = collector && (await (await import('./tracing/tracing.js')).Tracing.start(collector, log));
  const registry = new Registry();
  measureCertificate(registry, certificate);
  link?.reportFrom(registry);
  const hashLimiter = link ?? new WorkQueue(settings.hashConcurrency, settings.hashQueue);
  const audit = link
    ? Audit.through(settings, link.audit)
    : await Audit.open(settings, {
        log,
        registry,
        deliverToOutput: (lines) => StandardOutput.get().deliver(lines),
      });
  const events = new Events();
  audit.listenTo(events);
  const adapter = createAdapter(settings, new RequestObserver(log, registry), certificate?.current);
  const app = await NestFactory.create<NestFastifyApplication>(
    AppModule.with({
      settings,
      store: tracing?.traceStore(store) ?? store,
      registry,
      log,
      events,
      profileSchema,
      hashLimiter: tracing?.traceHashes(hashLimiter) ?? hashLimiter,
      workerMetrics: link,
    }),
    adapter,
    { logger: false, bodyParser: false, abortOnError: false },
  );
  const server = adapter.getInstance<FastifyInstance>();
  const closeIdleConnections = watchConnections(server.server);
  tracing?.traceRequests(server);
  await allowOrigins(server, settings.corsOrigins);
  addApiDocs(server);
  app.get(OpenIdRoutes).addTo(server);
  if (settings.ui) addPages(server, app);
  addFallbackRoutes(server, app.get(AccessGate));
  callControllersDirectly(server, app);
  await app.init();
  await server.ready();
  // Before the first request, whose event would otherwise be missed.
  const senders = app.get(WebhookSenders);
  const stopping = new AbortController();
  await Promise.all([senders.start(), keepShardsSet(store, settings, stopping.signal)]);

  // For `localhost`, Fastify would open a second server, which no renewal of the certificate would reach.
  const listenAt = async (options: ListenOptions): Promise<unknown> =>
    server.listen(certificate ? { ...options, host: (await lookup(settings.host)).address } : options);
  const url =
    link?.serve(server.server) ??
    (await listen(settings, server.server, listenAt).catch(async (error: unknown) => {
      await senders.stop(0);
      throw error;
    }));
  app.get(PublicUrl).listeningUrl = url;
  const worker = app.get(TaskWorker);
  void worker.run();
  void checkKeys(store, app.get(Keyring), log, stopping.signal);
  void certificate?.follow(server.server as HttpsServer, settings.publicUrl ?? url, stopping.signal);
  if (!link) events.emit('service.started', SERVICE, { url });

  const stop = async (): Promise<void> => {
    stopping.abort();
    // A keep-alive connection that was busy when closing began would otherwise stay open.
    const sweep = setInterval(closeIdleConnections, IDLE_SWEEP_MS);
    const cutOff = setTimeout(() => {
      log.warn('Cutting off the requests that outlasted BURROW_SHUTDOWN_TIMEOUT');
      server.server.closeAllConnections();
    }, settings.shutdownTimeout);
    await Promise.all([
      worker.stop(settings.shutdownTimeout),
      senders.stop(settings.shutdownTimeout),
      app.close(),
      link?.drain(),
    ]);
    clearInterval(sweep);
    clearTimeout(cutOff);
    await Promise.all([audit.close(), tracing?.stop()]);
  };
  return { url, metrics: app.get(Metrics), events, stop, reopenAuditLog: () => audit.reopen() };
}
