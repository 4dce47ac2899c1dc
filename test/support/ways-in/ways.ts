import { PASSWORD, type Reply } from '../api.js';
import { answer, codeAt } from '../factors.js';
import type { Account, Stage } from './account.js';

export const NEW_PASSWORD = 'a brand new password';

interface Way {
  /** The names that the source has for it: a token's prefix or purpose, a space, a kind of sign-in or of grant. */
  covers: string[];
  works(stage: Stage, account: Account): Promise<boolean>;
}

/** A failure of the service must not pass for a refusal. */
async function statusOf(request: Promise<Reply>) {
  const { status } = await request;
  expect([200, 303, 400, 401, 403]).toContain(status);
  return status;
}
const isOk = async (request: Promise<Reply>) => (await statusOf(request)) === 200;

async function passesFirstStep(request: Promise<Reply>, { uuid }: Account) {
  await statusOf(request);
  const { body } = await request;
  return body.code === 'second_factor_required' || body.uuid === uuid;
}

/** With whichever password the account has now. */
async function newChallenge({ api }: Stage, { login }: Account) {
  for (const password of [PASSWORD, NEW_PASSWORD]) {
    const { challenge } = (await api.signIn(login, password)).body;
    if (challenge) return { challenge, password };
  }
  return undefined;
}

async function passesSecondStep(stage: Stage, account: Account, code: string) {
  const { challenge } = (await newChallenge(stage, account)) ?? {};
  return challenge !== undefined && isOk(answer(stage.api, challenge, code));
}

const session = (pick: (account: Account) => string, covers: string[] = []): Way => ({
  covers,
  works: ({ api }, account) => isOk(api.get('/v1/session', pick(account))),
});
const consoleCookie = (pick: (account: Account) => string, covers: string[]): Way => ({
  covers,
  works: ({ api }, account) =>
    isOk(api.send('GET', '/ui/admin/clients/new', { headers: { cookie: pick(account) } })),
});
const refreshToken = (pick: (account: Account) => any, covers: string[] = []): Way => ({
  covers,
  works: ({ api }, account) => isOk(account.app.at(api).refresh(pick(account).refresh_token)),
});

export const WAYS = {
  session: session(({ token }) => token, ['bur_', 'sessions']),
  'other session': session(({ otherToken }) => otherToken),
  'session by passkey': session(({ tokenByPasskey }) => tokenByPasskey),
  'session by provider': session(({ tokenByProvider }) => tokenByProvider),
  'session by mailed code': session(({ tokenByMail }) => tokenByMail),
  'console cookie': consoleCookie((account) => account.consoleCookie, ['buc_']),
  "admin token's console cookie": consoleCookie(({ passCookie }) => passCookie, ['nonces']),
  'access token': {
    covers: ['bua_', 'families'],
    works: ({ api }, { app, online }) => isOk(app.at(api).userInfo(online.access_token)),
  },
  'offline access token': {
    covers: [],
    works: ({ api }, { app, offline }) => isOk(app.at(api).userInfo(offline.access_token)),
  },
  'refresh token': refreshToken(({ offline }) => offline, ['buf_', 'refresh_token']),
  'refresh token by provider': refreshToken(({ offlineByProvider }) => offlineByProvider),
  "client's own token": {
    covers: ['bum_', 'client_tokens', 'client_credentials'],
    works: async ({ api }, { app, clientToken }) =>
      (await app.at(api).introspect(clientToken)).active === true,
  },
  code: {
    covers: ['buo_', 'authorization_code'],
    works: ({ api }, { app, code }) => isOk(app.at(api).redeem(code)),
  },
  'device code': {
    covers: ['bud_', 'waiting_requests', 'urn:ietf:params:oauth:grant-type:device_code'],
    async works({ api }, { app, deviceCode }) {
      const poll = app.at(api).poll(deviceCode);
      expect((await poll).body.error).not.toBe('authorization_pending');
      return isOk(poll);
    },
  },
  'reset link': {
    covers: ['bul_', 'reset_password'],
    works: ({ api }, { resetLink }) => isOk(api.get(`/ui/reset?token=${resetLink}`)),
  },
  'undo link': {
    covers: ['revert_email'],
    works: ({ api }, { undoLink }) => isOk(api.get(`/ui/revert?token=${undoLink}`)),
  },
  'mailed code': {
    covers: ['bue_', 'mailed_code', 'email'],
    works: ({ api }, account) =>
      passesFirstStep(api.post('/v1/login/email/confirm', account.mailedCode), account),
  },
  challenge: {
    covers: ['bux_', 'challenge'],
    works: (stage, { challenge, secret }) => isOk(answer(stage.api, challenge, codeAt(secret, stage.now()))),
  },
  password: {
    covers: ['password', 'users'],
    works: ({ api }, account) => passesFirstStep(api.signIn(account.login), account),
  },
  passkey: {
    covers: ['passkey', 'passkeys'],
    works({ api }, account) {
      account.passkey.origin = api.url.replace('127.0.0.1', 'localhost');
      return passesFirstStep(account.passkey.signIn(api), account);
    },
  },
  'linked provider': {
    covers: ['provider', 'holdings', 'proofs'],
    works: async (stage, account) =>
      passesFirstStep(stage.api.post('/v1/oauth/exchange', await stage.prove(account.person)), account),
  },
  authenticator: {
    covers: ['totp'],
    works: (stage, account) => passesSecondStep(stage, account, codeAt(account.secret, stage.now() + 30_000)),
  },
  'recovery code': {
    covers: ['recovery_code'],
    works: (stage, account) => passesSecondStep(stage, account, account.recoveryCodes[0]),
  },
  'remembered browser': {
    covers: ['bub_', 'trusted_browser'],
    async works(stage, account) {
      const [{ login, browserToken }, { password } = {}] = [account, await newChallenge(stage, account)];
      return password !== undefined && isOk(stage.api.post('/login', { login, password, browserToken }));
    },
  },
} satisfies Record<string, Way>;

export type WayName = keyof typeof WAYS;

/** The other names of those kinds in the source, and why each lets nobody in. */
export const NO_WAYS = {
  burrow_idempotency_keys: 'results, which only a caller who is let in gets again',
  bus_: "a client's secret gets only the client's own token",
  verify_email: 'its link proves an address',
  enrolment: 'only the session that began it can finish it',
  spent_challenge: 'it marks what is used',
  answered_device: 'it marks what is used',
  tokens: 'each purpose is listed by itself',
  grants: 'a consent needs a session',
  ...Object.fromEntries(
    [
      ...['account_dates', 'claims', 'clients', 'counters', 'deliveries', 'labels', 'marks', 'receipts'],
      ...['replies', 'signing_keys', 'tasks', 'burrow_search_terms'],
      ...['staff', 'back_end', 'account', 'activity', 'refusal', 'mail'].map(
        (name) => `burrow_${name}_events`,
      ),
    ].map((space) => [space, 'no request presents a row of it']),
  ),
};
