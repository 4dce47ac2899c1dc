import { readFile } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import type { Health } from '../../api/generated/replies.js';
import type { ServiceHandlers } from '../../api/generated/service.controller.js';
import { packagePath } from '../../platform/common/package.js';
import { Problem } from '../../platform/common/problem.js';
import { StatusRepository, UNFINISHED_RESTORE } from '../../platform/store/status.repository.js';
import { Metrics } from './metrics.js';

const PROBE_TIMEOUT_MS = 800;
const RESTORE_TIMEOUT_MS = 150;

@Injectable()
export class ServiceRoutes implements ServiceHandlers {
  constructor(
    private readonly status: StatusRepository,
    private readonly metrics: Metrics,
  ) {}

  checkLiveness(): Health {
    return { status: 'ok' };
  }

  async checkReadiness(): Promise<Health> {
    await this.status.ping(PROBE_TIMEOUT_MS);
    if (await this.status.seemsRestoring(RESTORE_TIMEOUT_MS))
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
