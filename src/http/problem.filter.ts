import { type ArgumentsHost, Catch, type ExceptionFilter, NotFoundException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Problem } from '../common/problem.js';
import { sendProblem } from './problem-reply.js';

@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const failure =
      error instanceof NotFoundException ? new Problem('not_found', 'There is no such route') : error;
    sendProblem(failure, host.switchToHttp().getResponse<FastifyReply>());
  }
}
