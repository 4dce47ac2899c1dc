import { randomBytes } from 'node:crypto';
import { SessionsRepository } from '../../features/sessions/sessions.repository.js';
import { hashToken } from '../../features/sessions/token.js';
import { UsersRepository } from '../../features/users/users.repository.js';
import { keyHashOf } from '../../platform/store/repository.js';
import type { HttpClient } from './http-client.js';

export interface LoadUser {
  login: string;
  password: string;
  token: string;
}

export interface Target {
  http: HttpClient;
  /** Only for the scenarios that call procedures. */
  repositories?: { users: UsersRepository; sessions: SessionsRepository };
}

function expectIn(reply: { includes(part: string): boolean } | undefined, wanted: string): void {
  if (!reply?.includes(wanted)) throw new Error('a wrong reply');
}

export async function signIn(
  http: HttpClient,
  { login, password }: Omit<LoadUser, 'token'>,
): Promise<string> {
  const { authToken } = JSON.parse(
    await http.send({ method: 'POST', path: '/login', json: { login, password } }),
  ) as { authToken?: string };
  if (authToken === undefined) throw new Error('a wrong reply');
  return authToken;
}

/** Each checks that the reply is about the user whom it asked for. */
export const SCENARIOS = {
  read: async ({ http }, { login, token }) =>
    expectIn(await http.send({ method: 'GET', path: `/${login}`, token }), `"${login}"`),

  session: async ({ http }, { login, token }) =>
    expectIn(await http.send({ method: 'GET', path: '/v1/session', token }), `"${login}"`),

  async patch({ http }, { login, token }) {
    const mark = randomBytes(6).toString('hex');
    expectIn(
      await http.send({ method: 'PATCH', path: `/${login}`, token, json: { profile: { mark } } }),
      mark,
    );
  },

  // The new session is ended again, so that none piles up or pushes out the one that the other scenarios use.
  'sign-in': async ({ http }, user) =>
    http.send({ method: 'DELETE', path: '/v1/session', token: await signIn(http, user) }),

  async 'procedure-read'({ repositories }, { login, token }) {
    const lookup = { keyHash: keyHashOf(login), tokenHash: hashToken(token) };
    expectIn((await repositories?.sessions.find(lookup, Date.now()))?.user.login, login);
  },

  async 'procedure-write'({ repositories }, { login }) {
    const mark = randomBytes(6).toString('hex');
    const args = { key: login, profile_patch: JSON.stringify({ mark }), now: Date.now() };
    expectIn((await repositories?.users.update(args))?.profile, mark);
  },
} satisfies Record<string, (target: Target, user: LoadUser) => Promise<unknown>>;

export type ScenarioName = keyof typeof SCENARIOS;
