import type { Metric, Registry } from 'prom-client';

const NAME = 'burrow_http_request_duration_seconds';
const BOUNDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, Infinity];

/** The durations of one method, route and status. */
export class Series {
  private readonly counts = BOUNDS.map(() => 0);
  private sum = 0;

  constructor(private readonly labels: object) {}

  observe(seconds: number): void {
    const bucket = BOUNDS.findIndex((bound) => seconds <= bound);
    this.counts[bucket] = (this.counts[bucket] ?? 0) + 1;
    this.sum += seconds;
  }

  samples(): object[] {
    const { labels } = this;
    let total = 0;
    const buckets = BOUNDS.map((bound, index) => ({
      metricName: `${NAME}_bucket`,
      labels: { le: bound === Infinity ? '+Inf' : bound, ...labels },
      value: (total += this.counts[index] ?? 0),
    }));
    return [
      ...buckets,
      { metricName: `${NAME}_sum`, labels, value: this.sum },
      { metricName: `${NAME}_count`, labels, value: total },
    ];
  }
}

/** A histogram whose series the caller keeps. prom-client's own hashes the labels on every request: 2% of a read. */
export class RequestDurations {
  private readonly series: Series[] = [];

  constructor(registry: Registry) {
    const description = {
      name: NAME,
      help: 'Time to answer a request',
      type: 'histogram',
      aggregator: 'sum',
    };
    const get = (): object => ({ ...description, values: this.series.flatMap((each) => each.samples()) });
    registry.registerMetric({ ...description, get } as unknown as Metric);
  }

  add(labels: { method: string; route: string; status: number }): Series {
    const series = new Series(labels);
    this.series.push(series);
    return series;
  }
}
