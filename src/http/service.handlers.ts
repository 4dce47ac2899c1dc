import { readFile } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Gauge, Registry } from 'prom-client';
import type { Health } from '../api/generated/replies.js';
import type { ServiceHandlers } from '../api/generated/service.controller.js';
import { packagePath } from '../common/package.js';
import { Store } from '../store/store.js';

const PROBE_TIMEOUT_MS = 800;

@Injectable()
export class ServiceRoutes implements ServiceHandlers {
  constructor(
    private readonly store: Store,
    private readonly registry: Registry,
  ) {
    collectDefaultMetrics({ register: registry });
    new Gauge({
      name: 'burrow_store_connected',
      help: '1 while the embedded store or some router is connected',
      registers: [registry],
      collect() {
        this.set(Number(store.isConnected));
      },
    });
  }

  checkLiveness(): Health {
    return { status: 'ok' };
  }

  async checkReadiness(): Promise<Health> {
    await this.store.fetchBucketCount(PROBE_TIMEOUT_MS);
    return { status: 'ok' };
  }

  getMetrics(): Promise<string> {
    return this.registry.metrics();
  }

  getSpecification(): Promise<string> {
    return readFile(packagePath('openapi.yaml'), 'utf8');
  }
}
