import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { Histogram, type Registry } from 'prom-client';
import { messageOf } from '../common/failures.js';

const BUCKETS_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5];
const POLLED_ROUTES = new Set(['/health/live', '/health/ready', '/metrics']);

/** Measures and logs each request by its route. The path stays out of both, as it may hold a login. */
export class RequestObserver {
  private readonly durations: Histogram<'method' | 'route' | 'status'>;
  private readonly routeLabels = new Map<string | undefined, string>([[undefined, 'unmatched']]);

  constructor(
    private readonly log: Logger,
    registry: Registry,
  ) {
    this.durations = new Histogram({
      name: 'burrow_http_request_duration_seconds',
      help: 'Time to answer a request',
      labelNames: ['method', 'route', 'status'],
      buckets: BUCKETS_SECONDS,
      registers: [registry],
    });
  }

  record(request: FastifyRequest, reply: FastifyReply): void {
    const { method, id: requestId } = request;
    const { statusCode: status, elapsedTime, problem } = reply;
    const route = this.labelOf(request.routeOptions.url);
    this.durations.observe({ method, route, status }, elapsedTime / 1000);

    const ms = Math.round(elapsedTime * 100) / 100;
    const line = { requestId, method, route, status, ms, address: request.ip, code: problem?.code };
    if (status === 500) this.log.error({ ...line, err: problem?.cause }, 'request');
    else if (status > 500) this.log.warn({ ...line, cause: messageOf(problem?.cause ?? problem) }, 'request');
    else if (POLLED_ROUTES.has(route)) this.log.debug(line, 'request');
    else this.log.info(line, 'request');
  }

  /** A route as openapi.yaml spells it. */
  private labelOf(url: string | undefined): string {
    let label = this.routeLabels.get(url);
    if (label === undefined) this.routeLabels.set(url, (label = String(url).replace(/:(\w+)/g, '{$1}')));
    return label;
  }
}
