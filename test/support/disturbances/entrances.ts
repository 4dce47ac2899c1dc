// Where people arrive, each time with an account of their own. Whatever can be reached from here is tried.

import { adminOf } from '../admin.js';
import { PASSWORD, uniqueLogin } from '../api.js';
import { ALL_GRANTS, Application } from '../application.js';
import { Passkey } from '../authenticator.js';
import { answer, challengeIn, turnOnTotp } from '../factors.js';
import { uniqueEmail } from '../mailbox.js';
import { newPerson } from '../providers.js';
import { manageWebhooks } from '../receiver.js';
import { eventually } from '../scratch.js';
import type { Stage } from './stage.js';

export interface Person {
  login: string;
  email: string;
  recoveryCodes?: string[];
  passkey?: Passkey;
  /** If they arrive signed in. */
  token?: string;
  userCode?: string;
}

export interface Arrival {
  path: string;
  person: Person;
  /** The `state` of the application that they came from. */
  state?: string;
  isInConsole?: boolean;
  /** Their way begins with the sign-in form, which has been tried already. */
  signsIn?: boolean;
}

export type Entrance = (stage: Stage) => Promise<Arrival>;

const addClient = ({ api, application }: Stage) =>
  Application.add(api, { name: uniqueLogin('app'), redirectUris: [application], grantTypes: ALL_GRANTS });

async function fromApplication(stage: Stage, person: Person) {
  const state = uniqueLogin('state');
  return {
    person,
    state,
    path: (await addClient(stage)).request({ redirect_uri: stage.application, state }),
  };
}

async function verifiedUser({ api }: Stage, fields = {}) {
  const [login, email] = [uniqueLogin(), uniqueEmail()];
  await adminOf(api).create({ login, email, password: PASSWORD, emailVerified: true, ...fields });
  return { login, email, token: await api.tokenOf(login) };
}

/** With an authenticator app, a passkey, a provider, a trusted browser and another session. */
async function guardedUser(stage: Stage, fields = {}) {
  const { api, providers, url } = stage;
  const user = await verifiedUser(stage, fields);
  const { token, login } = user;
  await api.send('POST', '/v1/identities', { token, json: await providers.prove(api, 'vk', newPerson()) });
  const passkey = await new Passkey(url).addTo(api, token);
  const { recoveryCodes } = await turnOnTotp(api, token);
  await answer(api, challengeIn(await api.signIn(login)), recoveryCodes.pop()!, { trustBrowser: true });
  return { ...user, passkey, recoveryCodes };
}

const signedOut = (person: Person) => ({ ...person, token: undefined });

const inConsole =
  (prepare: (stage: Stage) => Promise<string>): Entrance =>
  async (stage) => ({
    path: `/ui/admin${await prepare(stage)}`,
    person: { login: '', email: '' },
    isInConsole: true,
  });

async function withWebhookAnswering(stage: Stage, status: number, shows: (state: any) => unknown) {
  const { api, receiver } = stage;
  if (shows(await receiver.stateAt(api))) return '/webhooks';
  receiver.answer = (response) => response.writeHead(status, { 'retry-after': 600 }).end();
  const { login } = await verifiedUser(stage);
  for (const step of ['disable', 'enable']) await adminOf(api).send('POST', `/${login}/${step}`);
  await manageWebhooks(api, 'POST', `/${receiver.name}/retry`);
  await eventually(async () => expect(shows(await receiver.stateAt(api))).toBeTruthy());
  receiver.answer = (response) =>
    response.writeHead(status === 410 ? 204 : status, { 'retry-after': 600 }).end();
  return '/webhooks';
}

export const ENTRANCES: Record<string, Entrance> = {
  'a stranger from an application': async (stage) =>
    fromApplication(stage, signedOut(await guardedUser(stage))),
  'a newcomer who must confirm their address': async (stage) => {
    const person = { login: uniqueLogin(), email: uniqueEmail() };
    await stage.strict.register(person.login, { email: person.email });
    return { ...(await fromApplication(stage, person)), signsIn: true };
  },
  'a user with a reset link': async (stage) => {
    const person = signedOut(await verifiedUser(stage));
    return { person, path: `/ui/reset?token=${await stage.mailbox.resetLink(stage.api, person)}` };
  },
  'a user with a link to confirm': async ({ mailbox, api }) => {
    const user = await mailbox.unverifiedUser(api);
    return { person: signedOut(user), path: `/ui/verify?token=${user.link}` };
  },
  'a user with a dead link': async ({ mailbox, api }) => ({
    person: signedOut(await mailbox.unverifiedUser(api)),
    path: '/ui/verify?token=x',
  }),
  'a user with a link to undo': async (stage) => {
    const { login, email, token } = await verifiedUser(stage);
    await stage.api.patch(`/${login}`, token, { email: uniqueEmail() });
    return {
      person: { login, email },
      path: `/ui/revert?token=${(await stage.mailbox.next(email, /changed/)).token}`,
    };
  },
  'a user from an application': async (stage) => fromApplication(stage, await verifiedUser(stage)),
  'a user with a device': async (stage) => {
    const { user_code } = (await (await addClient(stage)).call('device', { scope: 'openid' })).body;
    return { person: { ...(await verifiedUser(stage)), userCode: user_code }, path: '/ui/device' };
  },
  'a user on their account page': async (stage) => {
    const person = await guardedUser(stage, { emailVerified: false });
    await (await Application.add(stage.api)).codeFor(person);
    stage.providers.person = newPerson();
    return { person, path: '/ui/account' };
  },
  'a user whom an application signs out': async (stage) => ({
    person: await verifiedUser(stage),
    path: `/ui/end-session?client_id=${(await addClient(stage)).id}`,
  }),
  'an operator who signs in': async (stage) => {
    const person = await guardedUser(stage);
    await adminOf(stage.api).edit(person.login, { roles: ['burrow:admin'] });
    return { person: signedOut(person), path: '/ui/admin/sign-in' };
  },
  'an operator at a user': inConsole(async (stage) => `/users/${(await guardedUser(stage)).login}`),
  'an operator at an expired user': inConsole(async (stage) => {
    const { login } = await verifiedUser(stage);
    await adminOf(stage.api).edit(login, { expiresAt: '2020-01-01' });
    return `/users/${login}`;
  }),
  'an operator at a client': inConsole(async (stage) => `/clients/${(await addClient(stage)).id}`),
  'an operator at a failing webhook': inConsole((stage) =>
    withWebhookAnswering(stage, 500, ({ failing }) => failing),
  ),
  'an operator at a paused webhook': inConsole((stage) =>
    withWebhookAnswering(stage, 410, ({ pausedAt }) => pausedAt),
  ),
};
