import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyReply } from 'fastify';
import { serializeProblem } from '../../api/generated/replies.js';
import { codeOf, messageOf } from '../../platform/common/failures.js';
import {
  invalidField,
  Problem,
  ProcedureRefusal,
  SecondFactorRequired,
} from '../../platform/common/problem.js';

export const MAX_BODY_BYTES = 64 * 1024;
const MEDIA_TYPE = 'application/problem+json';

declare module 'fastify' {
  interface FastifyReply {
    /** Why the request failed, for its line in the log. */
    problem: Problem | null;
  }
}

/** Words the errors that Node and Fastify raise before a route runs. Any other is a fault of ours. */
export function asProblem(error: unknown, bodyLimit = MAX_BODY_BYTES): Problem {
  if (error instanceof Problem) return error;
  const { statusCode: status } = Object(error) as { statusCode?: number };
  if (status === 413) return new Problem('body_too_large', `The body must be at most ${bodyLimit} bytes`);
  if (status === 415)
    return new Problem('unsupported_media_type', 'Send the body with Content-Type: application/json');
  if (codeOf(error) === 'FST_ERR_BAD_URL')
    return invalidField('path', 'has a % escape that is broken or not UTF-8');
  if (status !== undefined && status < 500)
    return invalidField('request', `is malformed: ${messageOf(error)}`);
  return new Problem(
    'internal_error',
    "Something went wrong; the log has it under this reply's X-Request-Id",
    {
      cause: error,
    },
  );
}

function documentOf(problem: Problem): string {
  const { status, message, errors } = problem;
  const code = problem instanceof ProcedureRefusal ? problem.ownCode : problem.code;
  const step = problem instanceof SecondFactorRequired && {
    challenge: problem.challenge,
    methods: problem.methods,
  };
  const title = STATUS_CODES[status] ?? '';
  return serializeProblem({ type: 'about:blank', title, status, code, detail: message, errors, ...step });
}

export function sendProblem(error: unknown, reply: FastifyReply): void {
  const problem = (reply.problem = asProblem(error, reply.request.routeOptions.bodyLimit));
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if (problem.retryAfterSeconds !== undefined) reply.header('retry-after', problem.retryAfterSeconds);
  // As bytes, or Fastify would add a charset, which this media type does not have.
  reply
    .code(problem.status)
    .type(MEDIA_TYPE)
    .send(Buffer.from(documentOf(problem)));
}

function problemOfParserError(code: unknown): Problem {
  if (code === 'HPE_HEADER_OVERFLOW')
    return new Problem('headers_too_large', 'The path and the headers are too long');
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return new Problem('request_timeout', 'The request came too slowly');
  return invalidField('request', `is not valid HTTP (${String(code)})`);
}

/** Answers on the bare socket when the request could not be parsed at all. */
export function sendProblemToSocket(error: Error, socket: Socket): void {
  // After a handshake that failed, nothing can be sent, and the attempt would hold the socket for ever.
  const isOfTls = /^ERR_(SSL|TLS)_/.test(String(codeOf(error)));
  if (!socket.writable || isOfTls || codeOf(error) === 'ECONNRESET') {
    socket.destroy();
    return;
  }
  const problem = problemOfParserError(codeOf(error));
  const body = documentOf(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status] ?? ''}`,
    `Content-Type: ${MEDIA_TYPE}`,
    `Content-Length: ${Buffer.byteLength(body)}`,
    'Connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
