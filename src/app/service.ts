import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import { Registry } from 'prom-client';
import { AccessGate } from '../api/access.js';
import { Audit } from '../audit/audit.js';
import { Clock } from '../common/clock.js';
import { codeOf, CommandError, messageOf } from '../common/failures.js';
import { StandardOutput } from '../common/standard-output.js';
import { PublicUrl } from '../config/public-url.js';
import type { Settings } from '../config/settings.js';
import { addApiDocs } from '../http/api-docs.js';
import { allowOrigins } from '../http/cors.js';
import { callControllersDirectly } from '../http/direct-routes.js';
import { addFallbackRoutes } from '../http/fallback-routes.js';
import { RequestObserver } from '../http/request-observer.js';
import { createAdapter } from '../http/server.js';
import type { Store } from '../store/store.js';
import { formatAddress } from '../tarantool/index.js';
import { TaskWorker } from '../tasks/task-worker.js';
import { Pages } from '../ui/pages.js';
import { AppModule } from './app.module.js';

const IDLE_SWEEP_MS = 50;

export interface Service {
  url: string;
  /** Stops listening, and resolves when the requests in flight have been answered. */
  stop(): Promise<void>;
  reopenAuditLog(): void;
}

export async function startService(
  settings: Settings,
  store: Store,
  log: Logger,
  clock = new Clock(),
): Promise<Service> {
  const registry = new Registry();
  const audit = await Audit.open(settings, {
    log,
    registry,
    deliverToOutput: (lines) => StandardOutput.get().deliver(lines),
  });
  const adapter = createAdapter(settings, new RequestObserver(log, registry));
  const app = await NestFactory.create<NestFastifyApplication>(
    AppModule.with({ settings, store, clock, registry, log, audit }),
    adapter,
    { logger: false, bodyParser: false, abortOnError: false },
  );
  const server = adapter.getInstance<FastifyInstance>();
  await allowOrigins(server, settings.corsOrigins);
  addApiDocs(server);
  if (settings.ui) app.get(Pages).addTo(server);
  addFallbackRoutes(server, app.get(AccessGate));
  callControllersDirectly(server, app);
  await app.init();

  const { host } = settings;
  await server.listen({ host, port: settings.port }).catch((cause: unknown) => {
    const reason = codeOf(cause) === 'EADDRINUSE' ? 'the port is taken' : messageOf(cause);
    const address = formatAddress({ host, port: settings.port });
    throw new CommandError(`Cannot listen on ${address}: ${reason}. Set BURROW_HOST and BURROW_PORT.`, {
      cause,
    });
  });
  const { port } = server.server.address() as AddressInfo;
  const url = (app.get(PublicUrl).listeningUrl = `http://${formatAddress({ host, port })}`);
  const worker = app.get(TaskWorker);
  void worker.run();
  audit.record(
    'audit_enable',
    { kind: 'background', name: '', module: 'service' },
    '',
    `Start serving on ${url}`,
  );

  const stop = async (): Promise<void> => {
    // A keep-alive connection that was busy when closing began would otherwise stay open.
    const sweep = setInterval(() => server.server.closeIdleConnections(), IDLE_SWEEP_MS);
    const cutOff = setTimeout(() => {
      log.warn('Cutting off the requests that outlasted BURROW_SHUTDOWN_TIMEOUT');
      server.server.closeAllConnections();
    }, settings.shutdownTimeout);
    await Promise.all([worker.stop(), app.close()]);
    clearInterval(sweep);
    clearTimeout(cutOff);
    await audit.close();
  };
  return { url, stop, reopenAuditLog: () => audit.reopen() };
}
