import { PASSWORD } from '../../support/api.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { enter } from '../../support/forms.js';
import { cookiesOf, newPerson, type Person, Providers } from '../../support/providers.js';

let api: Service;
let providers: Providers;
beforeAll(async () => {
  providers = await new Providers().start();
  api = await startService({ ...CHEAP_HASHES, ...providers.settings, BURROW_MAX_SESSIONS: '1' });
});

const tokenInCookies = (cookies: string) => /burrow_session=([\w-]+)/.exec(cookies)?.[1];

/** Each gives a token, or nothing. The ways without a password have the same in their own suites. */
const WAYS: Record<string, (login: string, person: Person) => Promise<string | undefined>> = {
  'a password': async (login) => (await api.signIn(login)).body.authToken,
  'the sign-in page': async (login) =>
    tokenInCookies((await enter(api, '/ui/sign-in', { login, password: PASSWORD })).cookie),
  "a provider's code": async (_, person) =>
    (await api.post('/v1/oauth/exchange', await providers.prove(api, 'vk', person))).body.authToken,
  "a provider's callback": async (_, person) => {
    providers.person = person;
    return tokenInCookies(cookiesOf(await providers.callback(api, 'vk')));
  },
};

test.each(Object.entries(WAYS))(
  '%s keeps to the limit of sessions, and lets no disabled user in',
  async (_, signIn) => {
    const [{ login, path, token, uuid }, person] = [await api.newUser(), newPerson()];
    await api.send('POST', '/v1/identities', { token, json: await providers.prove(api, 'vk', person) });

    expect((await api.get('/v1/session', await signIn(login, person))).body.user.uuid).toBe(uuid);
    expect((await api.get('/v1/session', token)).status).toBe(401);

    await api.send('POST', `/v1/admin/users${path}/disable`, { token: ADMIN_TOKEN });
    expect(await signIn(login, person)).toBeUndefined();
  },
);
