// What the first process and its workers tell each other. An `id` ties an answer to its question.

import type { Samples } from '../http/metrics.js';

/** Only a worker has this in its environment. */
export const WORKER_URL = 'LISTENING_URL_OF_BURROW';

export type FromWorker =
  | { kind: 'takes_connection' | 'pong' }
  | { kind: 'audit'; lines: string[] }
  | { kind: 'wants_turn'; id: number; network: string }
  | { kind: 'ends_turn'; id: number }
  | { kind: 'wants_metrics'; id: number }
  | { kind: 'own_metrics'; id: number; samples: Samples };

export type ToWorker =
  | { kind: 'connection' }
  | { kind: 'ping' }
  | { kind: 'turn'; id: number; isGranted: boolean }
  | { kind: 'tell_metrics'; id: number }
  | { kind: 'metrics'; id: number; samples: Samples };
