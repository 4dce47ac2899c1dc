import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { depthOf, hasOversizedNumber, type JsonText } from '../../platform/common/json-text.js';
import { invalidField, Problem, ProcedureRefusal } from '../../platform/common/problem.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { jsonOfValue } from '../../platform/store/json-of-value.js';
import type { ShardKey } from '../../platform/store/repository.js';
import { type CallOptions, isRefusal, Refusal } from '../../platform/store/store.js';
import { type Doubts, SignInSteps } from '../sessions/steps.js';
import type { TokenLookup } from '../sessions/token.js';
import { invalidToken } from '../users/problems.js';
import { UsersService } from '../users/users.service.js';
import { type ExtensionAnswer, type ExtensionCall, ExtensionRepository } from './extension.repository.js';

const MAX_DEPTH = 32;
const MAX_KEY_LENGTH = 255;
const OWN_CODE = 'extension:';

export interface ProcedureRequest {
  name: string;
  args: JsonText;
  idempotencyKey?: string;
}

function explain(error: unknown): never {
  if (!(error instanceof Refusal)) throw error;
  const { code, message } = error;
  if (code.startsWith(OWN_CODE)) throw new ProcedureRefusal(code.slice(OWN_CODE.length), message);
  if (code === 'forbidden' || code === 'idempotency_key_reused') throw new Problem(code, message);
  if (code === 'no_such_procedure') throw new Problem('not_found', message);
  if (code === 'no_such_user') throw new Problem('not_found', 'No user has this login');
  if (code === 'session_in_doubt') throw invalidToken();
  if (code === 'bad_arguments') throw invalidField('body', `cannot be read by the store: ${message}`);
  if (code === 'extension_broken')
    throw new Problem('unavailable', 'The extension is out of order', { cause: error });
  throw error;
}

@Injectable()
export class ExtensionService {
  /** The procedures that only read, as far as the store has told. Their calls travel in batches. */
  private readonly reads = new Set<string>();
  private readonly doubts: Doubts | undefined;

  constructor(
    private readonly repository: ExtensionRepository,
    private readonly users: UsersService,
    private readonly events: Events,
    private readonly clock: Clock,
    steps: SignInSteps,
  ) {
    this.doubts = steps.doubts();
  }

  /** @param judge Throws unless the session is signed in. It is asked only if the store cannot tell. */
  async callAsUser(
    token: TokenLookup,
    request: ProcedureRequest,
    judge: () => Promise<void>,
  ): Promise<JsonText> {
    const call = this.callOf(request);
    call.token_hash = token.tokenHash;
    call.doubts = this.doubts;
    try {
      return jsonOfValue((await this.send(token, call)).result);
    } catch (error) {
      if (!isRefusal(error, 'session_in_doubt')) explain(error);
    }
    await judge();
    const { result } = await this.send(token, { ...call, doubts: undefined }).catch(explain);
    return jsonOfValue(result);
  }

  async callForUser(login: string, request: ProcedureRequest, actor: Actor): Promise<JsonText> {
    const call = this.callOf(request);
    const user = await this.users.get(login);
    const options: CallOptions = {
      ...actor,
      event: { type: 'procedure_call', details: { procedure: request.name } },
    };
    const { result, writes } = await this.send(user.key, { ...call, user: user.uuid }, options).catch(
      explain,
    );
    this.events.emit('procedure.called', actor, { login: user.login, name: request.name, writes });
    return jsonOfValue(result);
  }

  private callOf({ name, args, idempotencyKey }: ProcedureRequest): ExtensionCall {
    if (idempotencyKey === '' || (idempotencyKey?.length ?? 0) > MAX_KEY_LENGTH)
      throw invalidField('Idempotency-Key', `must have from 1 to ${MAX_KEY_LENGTH} characters`);
    if (args.text.length > 2 * MAX_DEPTH && depthOf(args) > MAX_DEPTH)
      throw invalidField('body', `must be nested at most ${MAX_DEPTH} deep`);
    if (hasOversizedNumber(args))
      throw invalidField('body', 'has a number that does not fit 64 bits; send it as a string');
    return { name, json: args.text, now: this.clock.now(), idempotency_key: idempotencyKey };
  }

  private async send(
    shardKey: ShardKey,
    call: ExtensionCall,
    options?: CallOptions,
  ): Promise<ExtensionAnswer> {
    if (this.reads.has(call.name)) {
      try {
        return await this.repository.callReading(shardKey, call);
      } catch (error) {
        if (!isRefusal(error, 'is_write')) throw error;
        this.reads.delete(call.name);
      }
    }
    const answer = await this.repository.callWriting(shardKey, call, options);
    if (!answer.writes) this.reads.add(call.name);
    return answer;
  }
}
