import { readFile } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import type { Health } from '../../api/generated/replies.js';
import type { ServiceHandlers } from '../../api/generated/service.controller.js';
import { packagePath } from '../../platform/common/package.js';
import { Problem } from '../../platform/common/problem.js';
import { seemsRestoring, UNFINISHED_RESTORE } from '../../platform/store/restore-mark.js';
import { Store } from '../../platform/store/store.js';
import { Metrics } from './metrics.js';

const PROBE_TIMEOUT_MS = 800;
const RESTORE_TIMEOUT_MS = 150;

@Injectable()
export class ServiceRoutes implements ServiceHandlers {
  constructor(
    private readonly store: Store,
    private readonly metrics: Metrics,
  ) {}

  checkLiveness(): Health {
    return { status: 'ok' };
  }

  async checkReadiness(): Promise<Health> {
    await this.store.fetchBucketCount(PROBE_TIMEOUT_MS);
    if (await seemsRestoring(this.store, RESTORE_TIMEOUT_MS))
      throw new Problem('unavailable', UNFINISHED_RESTORE);
    return { status: 'ok' };
  }

  getMetrics(): Promise<string> {
    return this.metrics.render();
  }

  getSpecification(): Promise<string> {
    return readFile(packagePath('openapi.yaml'), 'utf8');
  }
}
