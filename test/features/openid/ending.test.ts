import { adminOf } from '../../support/admin.js';
import { type Api, expectProblem, PASSWORD } from '../../support/api.js';
import { Application, expectOAuthError } from '../../support/application.js';
import { onBothStores } from '../../support/backends.js';
import { CHEAP_HASHES } from '../../support/burrow.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { times } from '../../support/scratch.js';

onBothStores('access that is ended halfway:', (start) => {
  let api: Api;
  let mailbox: Mailbox;
  let providers: Providers;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    api = await start({ ...CHEAP_HASHES, ...mailbox.settings, ...providers.settings });
  });
  const withdraw = ({ id }: Application, { token }: { token: string }) =>
    api.send('DELETE', `/v1/grants/${id}`, { token });

  test('a client that loses offline_access loses its offline tokens', async () => {
    const app = await Application.add(api);
    const tokens = await app.tokensFor(await api.newUser());
    await app.manage('PATCH', { scopes: ['openid', 'profile', 'email', 'roles'] });
    await app.expectEnded(tokens);
  });

  test('a role that is given again revives no token, though the client required it only later', async () => {
    const [app, other, user] = [await Application.add(api), await Application.add(api), await api.newUser()];
    const setRoles = (roles: string[]) => adminOf(api).edit(user.login, { roles });
    await setRoles(['staff']);
    const [tokens, unrelated] = [await app.tokensFor(user), await other.tokensFor(user)];
    await app.manage('PATCH', { requiredRole: 'staff' });
    await setRoles([]);
    await setRoles(['staff']);
    await app.expectEnded(tokens);
    expect((await other.refresh(unrelated.refresh_token)).status).toBe(200);
    expect((await app.refresh((await app.tokensFor(user)).refresh_token)).status).toBe(200);
  });

  test('a new consent does not revive a code of one that was withdrawn', async () => {
    const [app, user] = [await Application.add(api), await api.newUser()];
    const earlier = await app.codeFor(user);
    await withdraw(app, user);
    const later = await app.codeFor(user);
    expectOAuthError(await app.redeem(earlier), 400, 'invalid_grant');
    expect((await app.redeem(later)).status).toBe(200);
  });

  test('a refresh or a redemption at the moment of a withdrawal leaves no token', async () => {
    const app = await Application.add(api);
    await times(10, async () => {
      const user = await api.newUser();
      const [tokens, code] = [await app.tokensFor(user), await app.codeFor(user)];
      const replies = await Promise.all([
        app.refresh(tokens.refresh_token),
        app.redeem(code),
        withdraw(app, user),
      ]);
      for (const each of [tokens, ...replies.map(({ body }) => body)])
        if (each?.access_token) await app.expectEnded(each);
    });
  });

  test("a provider's code from before a ban opens nothing", async () => {
    const person = newPerson();
    const { login } = await providers.signIn(api, 'vk', person);
    const proof = await providers.prove(api, 'vk', person);
    await adminOf(api).send('POST', `/${login}/disable`);
    expectProblem(await api.post('/v1/oauth/exchange', proof), 403, 'account_disabled');
  });

  test('a reset link dies when the user moves to another address, though they come back', async () => {
    const user = await mailbox.verifiedUser(api);
    const token = await mailbox.resetLink(api, user);
    for (const email of [uniqueEmail(), user.email]) await api.patch(user.path, user.token, { email });
    expectProblem(await api.post('/v1/password/reset', { token, password: PASSWORD }), 400, 'invalid_token');
  });
});
