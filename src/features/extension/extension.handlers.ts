import { Injectable } from '@nestjs/common';
import { AccessGate, type ApiRequest, bearerOf } from '../../api/access.js';
import type { ExtensionHandlers } from '../../api/generated/extension.controller.js';
import type { ProcedureResult } from '../../api/generated/replies.js';
import type { JsonText } from '../../platform/common/json-text.js';
import { parseToken } from '../sessions/token.js';
import { actorOfRequest } from '../users/actors.js';
import { invalidToken } from '../users/problems.js';
import { ExtensionService } from './extension.service.js';

interface Named {
  name: string;
  idempotencyKey?: string;
}

@Injectable()
export class ExtensionRoutes implements ExtensionHandlers {
  constructor(
    private readonly extension: ExtensionService,
    private readonly gate: AccessGate,
  ) {}

  async callProcedure(
    { name, idempotencyKey }: Named,
    args: JsonText,
    request: ApiRequest,
  ): Promise<ProcedureResult> {
    const token = parseToken(bearerOf(request) ?? '');
    if (token === undefined) throw invalidToken();
    const judge = (): Promise<void> => this.gate.admit({ id: 'callProcedure', access: 'session' }, request);
    return { result: await this.extension.callAsUser(token, { name, args, idempotencyKey }, judge) };
  }

  async callProcedureForUser(
    { login, name, idempotencyKey }: Named & { login: string },
    args: JsonText,
    request: ApiRequest,
  ): Promise<ProcedureResult> {
    const actor = actorOfRequest(request);
    return { result: await this.extension.callForUser(login, { name, args, idempotencyKey }, actor) };
  }
}
