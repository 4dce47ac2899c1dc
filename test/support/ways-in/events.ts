import { adminOf } from '../admin.js';
import { PASSWORD, pathOf, type Reply } from '../api.js';
import { ADMIN_TOKEN } from '../burrow.js';
import { post, tokenIn } from '../forms.js';
import { uniqueEmail } from '../mailbox.js';
import { type Account, ROLE, type Stage } from './account.js';
import { NEW_PASSWORD, WAYS, type WayName } from './ways.js';

export interface Event {
  /** All the others must go on working. */
  ends: WayName[];
  /** Each reply must be a success. */
  happen(stage: Stage, account: Account): Promise<Reply | Reply[]>;
  isAfterExpiry?: boolean;
}

const OF_THE_SESSION: WayName[] = ['access token', 'code', 'device code'];
const OF_APPLICATIONS: WayName[] = [
  ...OF_THE_SESSION,
  ...(['offline access token', 'refresh token', 'refresh token by provider'] as const),
];
const OF_OTHER_SIGN_INS: WayName[] = [
  ...(['other session', 'session by passkey', 'session by provider', 'session by mailed code'] as const),
  ...(['console cookie', 'challenge', 'mailed code', 'remembered browser'] as const),
  ...OF_APPLICATIONS,
];
const OF_SIGN_INS: WayName[] = ['session', ...OF_OTHER_SIGN_INS];
const LINKS: WayName[] = ['reset link', 'undo link'];
const FACTORS: WayName[] = ['passkey', 'authenticator', 'recovery code'];
const OF_NO_USER: WayName[] = ["admin token's console cookie", "client's own token"];
const OF_THE_USER = (Object.keys(WAYS) as WayName[]).filter((way) => !OF_NO_USER.includes(way));

export const ENDED_BY_A_RESTORE: WayName[] = [...OF_SIGN_INS, ...LINKS, ...OF_NO_USER, 'recovery code'];

const asOperator =
  (...requests: [method: string, path: string, json?: object][]): Event['happen'] =>
  async ({ api }, { login }) => {
    const replies = [];
    for (const [method, path, json] of requests)
      replies.push(await adminOf(api).send(method, pathOf(login) + path, json));
    return replies;
  };

async function signOutOfConsole({ api }: Stage, cookie: string) {
  const page = await api.send('GET', '/ui/admin/clients', { headers: { cookie } });
  return post(api, '/ui/admin/sign-out', cookie, { form_token: tokenIn(page) });
}

export const EVENTS: Record<string, Event> = {
  nothing: { ends: [], happen: asOperator() },
  'a sign-out': {
    ends: ['session', ...OF_THE_SESSION],
    happen: ({ api }, { token }) => api.send('DELETE', '/v1/session', { token }),
  },
  'a sign-out of the console': {
    ends: ['console cookie', "admin token's console cookie"],
    happen: (stage, { consoleCookie, passCookie }) =>
      Promise.all([signOutOfConsole(stage, consoleCookie), signOutOfConsole(stage, passCookie)]),
  },
  "an operator's sign-out": { ends: OF_SIGN_INS, happen: asOperator(['DELETE', '/sessions']) },
  'a new password': {
    ends: [...OF_OTHER_SIGN_INS, 'password', 'reset link'],
    happen: ({ api }, { login, token }) =>
      api.send('PUT', pathOf(login), { token, json: { password: NEW_PASSWORD, currentPassword: PASSWORD } }),
  },
  'a reset': {
    ends: [...OF_SIGN_INS, 'password', 'reset link'],
    happen: async ({ api }, { login, resetLink }) => [
      await api.post('/v1/password/forgot', { login }),
      await api.post('/v1/password/reset', { token: resetLink, password: NEW_PASSWORD }),
    ],
  },
  'an undo': {
    ends: [...OF_SIGN_INS, ...LINKS, ...FACTORS, 'linked provider'],
    happen: ({ api }, { undoLink }) => api.post('/v1/email/revert', { token: undoLink }),
  },
  'a ban': { ends: OF_THE_USER, happen: asOperator(['POST', '/disable']) },
  'a ban that is lifted': {
    ends: [...OF_SIGN_INS, ...LINKS],
    happen: asOperator(['POST', '/disable'], ['POST', '/enable']),
  },
  'an expiry': { ends: OF_THE_USER, happen: asOperator(), isAfterExpiry: true },
  'an expiry that is lifted': {
    ends: [...OF_SIGN_INS, ...LINKS],
    happen: asOperator(['POST', '/enable']),
    isAfterExpiry: true,
  },
  'a deletion': {
    ends: OF_THE_USER,
    happen: ({ api }, { login }) => api.send('DELETE', pathOf(login), { token: ADMIN_TOKEN }),
  },
  'lost roles, though they are given back': {
    ends: ['console cookie', ...OF_APPLICATIONS],
    happen: asOperator(['PATCH', '', { roles: [] }], ['PATCH', '', { roles: [ROLE, 'burrow:admin'] }]),
  },
  'a withdrawn grant': {
    ends: OF_APPLICATIONS,
    happen: ({ api }, { app, token }) => api.send('DELETE', `/v1/grants/${app.id}`, { token }),
  },
  'a deleted client': {
    ends: [...OF_APPLICATIONS, "client's own token"],
    happen: (_, { app }) => app.manage('DELETE'),
  },
  "an operator's removal of the factors": {
    ends: [...OF_SIGN_INS, ...FACTORS],
    happen: asOperator(['DELETE', '/factors']),
  },
  'a removed passkey': {
    ends: ['passkey', 'session by passkey', 'challenge', 'remembered browser'],
    happen: ({ api }, { passkey, token }) => api.send('DELETE', `/v1/passkeys/${passkey.id}`, { token }),
  },
  'an unlinked provider': {
    ends: ['linked provider', 'session by provider', 'refresh token by provider', 'challenge'],
    happen: asOperator(['DELETE', '/identities/vk']),
  },
  "an operator's change of the address": {
    ends: [...LINKS, 'mailed code', 'session by mailed code', 'challenge'],
    happen: ({ api }, { login }) => adminOf(api).edit(login, { email: uniqueEmail(), emailVerified: true }),
  },
};
