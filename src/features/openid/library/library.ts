import { type IncomingMessage, ServerResponse } from 'node:http';
import storage from 'oidc-provider/lib/helpers/als.js';
import { Provider } from 'oidc-provider/lib/provider.js';
import { withParameters } from '../../../platform/common/query.js';
import { configurationOf } from './configuration.js';
import { clientRecords, type Context, foundIn, paramsOf, stateOf, wishOf } from './context.js';
import type { Answer, Call, Library, Surroundings } from './contract.js';
import { introspect, isPlainIntrospection } from './introspection.js';
import { readFromBurrow } from './models.js';

// Its first use would turn on promise hooks for the whole process, and slow every read. No hook of ours needs it.
storage.run = (_store, work) => work();

type ResponseMode = Parameters<Provider['registerResponseMode']>[1];

const leaveFormToBurrow: ResponseMode = (ctx, action, fields) => {
  stateOf(ctx).form = { action, fields: fields as Record<string, string> };
};

// RFC 6749 has the URI's own query retained, which the library would respell.
const redirectWithQuery: ResponseMode = (ctx, uri, fields) => {
  ctx.status = 303;
  ctx.redirect(withParameters(uri, fields as Record<string, string>).href);
};

const OWN_MODES = new Map([
  ['form_post', leaveFormToBurrow],
  ['query', redirectWithQuery],
]);

class BurrowProvider extends Provider {
  override registerResponseMode(name: string, handler: ResponseMode): void {
    super.registerResponseMode(name, OWN_MODES.get(name) ?? handler);
  }
}

/** It has no cookie, and no header of the caller's but the two that the protocol needs. */
function requestOf({ method, url, authorization, contentType, body = '' }: Call): IncomingMessage {
  const bytes = Buffer.from(body);
  const headers = {
    host: 'burrow',
    authorization,
    ...(bytes.length > 0 && { 'content-type': contentType, 'content-length': String(bytes.length) }),
  };
  return {
    method,
    url,
    headers,
    socket: {},
    readable: true,
    iterator: () => [bytes],
  } as unknown as IncomingMessage;
}

function answerOf(ctx: Context): Answer {
  const { prompt, form } = stateOf(ctx);
  const { client, entities } = ctx.oidc;
  const audience = (entities.AccessToken ?? entities.ClientCredentials)?.aud;
  return {
    status: ctx.status,
    body: typeof ctx.body === 'object' ? (ctx.body as Answer['body']) : undefined,
    challenge: ctx.response.get('www-authenticate'),
    location: prompt ? undefined : ctx.response.get('location'),
    form,
    prompt,
    params: paramsOf(ctx),
    client: client && clientRecords.get(client),
    wish: wishOf(ctx),
    found: foundIn(ctx),
    tokenOwner: entities.ClientCredentials?.clientId,
    api: audience as string | undefined,
    code: entities.AuthorizationCode?.jti,
    hintedSession: entities.IdTokenHint?.payload.sid as string | undefined,
    refusal: stateOf(ctx).refusal,
  };
}

export function createLibrary(surroundings: Surroundings): Library {
  const provider = new BurrowProvider(surroundings.issuer, configurationOf(surroundings));
  readFromBurrow(provider, surroundings);
  provider.on('server_error', (ctx, error) => (stateOf(ctx).failure = error));
  const [route] = provider.middleware as unknown as [(ctx: Context, next: () => void) => Promise<void>];

  return async (call) => {
    const introspected = isPlainIntrospection(call) ? await introspect(provider, call) : undefined;
    if (introspected) return answerOf(introspected);
    const request = requestOf(call);
    const ctx = provider.createContext(request, new ServerResponse(request)) as unknown as Context;
    const state = stateOf(ctx);
    state.visitor = call.visitor;
    await route(ctx, () => undefined);
    if (state.failure) throw state.failure;
    return answerOf(ctx);
  };
}
