// What releases after 0.1.0 store besides: a row of each new kind, and the proof that it still works.

import { createPrivateKey } from 'node:crypto';
import { adminOf } from '../support/admin.js';
import { PASSWORD } from '../support/api.js';
import { ALL_GRANTS, Application, verifyJwt } from '../support/application.js';
import { Passkey } from '../support/authenticator.js';
import type { Service } from '../support/burrow.js';
import { answer, challengeIn, codeAt, STEP_MS, turnOnTotp } from '../support/factors.js';
import { manageWebhooks } from '../support/receiver.js';

// What expires is made, and used again, at this time by the service's clock.
const LATER = Date.UTC(2100, 0, 1);
const [FIRST_LOGIN, LOGIN] = ['first-login', 'guarded'];
const ACCOUNT = { login: LOGIN, roles: ['staff'], metadata: { plan: 'team' }, language: 'de' };

export const FROZEN_KEY = { BURROW_SECRET_KEY: 'the-secret-key-of-the-frozen-fixtures' };
export const FROZEN_WEBHOOK = {
  BURROW_WEBHOOK_FROZEN_SECRET: `whsec_${Buffer.alloc(32).toString('base64')}`,
  BURROW_WEBHOOK_FROZEN_EVENTS: 'user.updated',
};

export async function storeNewKinds(api: Service) {
  const { login, ...rest } = ACCOUNT;
  await adminOf(api).create({ ...rest, login: FIRST_LOGIN, password: PASSWORD });
  await adminOf(api).edit(FIRST_LOGIN, { login });
  const app = await Application.add(api, {
    grantTypes: ALL_GRANTS,
    apis: ['*'],
    scopes: ['openid', 'offline_access', 'admin:read'],
  });
  await api.shiftClock(LATER - Date.now());
  const token = await api.tokenOf(LOGIN);
  const { secret, recoveryCodes } = await turnOnTotp(api, token, LATER);
  const { id, userHandle, keys } = await Passkey.at(api).addTo(api, token);
  const trusting = await answer(api, challengeIn(await api.signIn(LOGIN)), recoveryCodes[0], {
    trustBrowser: true,
  });
  return {
    secret,
    recoveryCodes,
    passkey: { id, userHandle, key: keys.privateKey.export({ format: 'jwk' }) },
    browserToken: trusting.body.browserToken,
    client: [app.id, app.secret] as [string, string],
    tokens: await app.tokensFor({ token }, { scope: 'openid offline_access' }),
    ownToken: (await app.ownToken({ scope: 'admin:read' })).body.access_token,
  };
}

/** An export has the least of them, and the store itself the most. */
export async function expectNewKinds(
  api: Service,
  facts: Awaited<ReturnType<typeof storeNewKinds>>,
  from: string,
) {
  expect(await adminOf(api).inspect(LOGIN)).toMatchObject({ ...ACCOUNT, formerLogins: [FIRST_LOGIN] });
  expect((await api.register(FIRST_LOGIN)).body.code).toBe('login_taken');
  const now = LATER + 10 * STEP_MS;
  await api.shiftClock(now - Date.now());
  const statusWith = async (code: string) =>
    (await answer(api, challengeIn(await api.signIn(LOGIN)), code)).status;
  const [spent, unused] = facts.recoveryCodes;
  expect([
    await statusWith(codeAt(facts.secret, now)),
    await statusWith(spent),
    await statusWith(unused),
  ]).toEqual([200, 403, 200]);
  const { key, ...names } = facts.passkey;
  const passkey = Passkey.at(api, names);
  passkey.keys.privateKey = createPrivateKey({ key, format: 'jwk' });
  expect((await passkey.signIn(api)).status).toBe(200);
  if (from === 'import') return;

  const { browserToken, client, tokens } = facts;
  expect((await new Application(api, ...client).ownToken({ resource: 'urn:any' })).status).toBe(200);
  expect((await api.post('/login', { login: LOGIN, password: PASSWORD, browserToken })).status).toBe(200);
  expect((await new Application(api, ...client).refresh(tokens.refresh_token)).status).toBe(200);
  expect(
    await verifyJwt(api, tokens.id_token, { currentDate: new Date(0), clockTolerance: '200 years' }),
  ).toHaveProperty('sub');
  if (from === 'restore') return;

  expect((await api.get('/v1/admin/stats', facts.ownToken)).status).toBe(200);
  // Its one event waits, or has been given up after its three days.
  const [{ events, backlog, givenUp }] = (await manageWebhooks(api, 'GET')).body.items;
  expect([events, backlog + givenUp > 0]).toEqual([['user.updated'], true]);
}
