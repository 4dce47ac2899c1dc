import { adminOf } from '../../support/admin.js';
import { expectProblem, PASSWORD } from '../../support/api.js';
import { Application, expectOAuthError } from '../../support/application.js';
import { Passkey } from '../../support/authenticator.js';
import { CHEAP_HASHES, startService } from '../../support/burrow.js';
import { answer, challengeIn, codeAt, secretKeyOf, STEP_MS, turnOnTotp } from '../../support/factors.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { backUp, newStore, restoreInto } from '../../support/restores.js';
import { eventually, times } from '../../support/scratch.js';

test('a restore brings back nothing that lets its bearer in, and mails what users cannot do without', async () => {
  const mailbox = await new Mailbox().open();
  const settings = { ...CHEAP_HASHES, ...mailbox.settings };
  const source = await startService(settings);
  const [guarded, moved] = await times(2, () => mailbox.verifiedUser(source));
  const { secret, recoveryCodes } = await turnOnTotp(source, guarded.token, Date.now() - STEP_MS);
  const challenge = challengeIn(await source.signIn(guarded.login));
  const trusting = await answer(source, challengeIn(await source.signIn(guarded.login)), recoveryCodes[0], {
    trustBrowser: true,
  });
  const resetLink = await mailbox.resetLink(source, guarded);
  const app = await Application.add(source);
  const tokens = await app.tokensFor(moved);
  const [thief, invited, mistyped] = [uniqueEmail(), uniqueEmail(), uniqueEmail()];
  await source.patch(moved.path, moved.token, { email: thief });
  await source.post('/v1/email/verify', { token: (await mailbox.next(thief, /Confirm/)).token });
  const undoLink = (await mailbox.next(moved.email, /address was changed/)).token;
  await adminOf(source).create({ login: 'invited', email: invited, invite: true });
  const invitation = (await mailbox.next(invited, /invit/i)).token;
  await adminOf(source).create({ login: 'chief', email: mistyped, roles: ['staff'], invite: true });
  await eventually(async () => expect(await source.queuedTasks()).toBe(0));
  await mailbox.close();
  await source.post('/v1/password/forgot', { login: moved.login });
  const file = await backUp(source.environment);
  const usedCode = codeAt(secret);
  await source.stop();

  const target = newStore({ ...settings, BURROW_SECRET_KEY: secretKeyOf(source) });
  expect(await restoreInto(target, file)).toMatch(
    /sessions: 3\n.*applications: 1\n.*reset link or a code: 1\n.*recovery codes: 1\n.*invitations: 1\n.*again:\n {2}"chief"\n/s,
  );
  await mailbox.open();
  const api = await startService(target, { withClock: true });
  const reset = (token: string) => api.post('/v1/password/reset', { token, password: 'a new password' });
  for (const { token } of [guarded, moved]) expect((await api.get('/v1/session', token)).status).toBe(401);
  expectOAuthError(await app.at(api).refresh(tokens.refresh_token), 400, 'invalid_grant');
  expect(await app.at(api).introspect(tokens.access_token)).toEqual({ active: false });
  for (const link of [resetLink, invitation]) expectProblem(await reset(link), 400, 'invalid_token');
  expectProblem(await api.post('/v1/email/revert', { token: undoLink }), 400, 'invalid_token');
  const { browserToken } = trusting.body;
  const fresh = challengeIn(
    await api.post('/login', { login: guarded.login, password: PASSWORD, browserToken }),
  );
  for (const code of [...recoveryCodes.slice(0, 2), usedCode])
    expect((await answer(api, fresh, code)).status).toBe(403);
  await api.shiftClock(STEP_MS);
  const nextCode = codeAt(secret, Date.now() + STEP_MS);
  expect((await answer(api, challenge, nextCode)).status).not.toBe(200);
  expect((await answer(api, fresh, nextCode)).status).toBe(200);

  await mailbox.next(guarded.email, /recovery codes.*make new ones/);
  expect((await reset((await mailbox.next(invited, /invit/i)).token)).status).toBe(204);
  await eventually(async () => expect(await api.queuedTasks()).toBe(0));
  for (const address of [thief, mistyped]) expect(mailbox.subjectsFor(address)).toHaveLength(1);
  const { token } = await mailbox.next(moved.email, /address was changed/);
  expect((await api.post('/v1/email/revert', { token })).status).toBeLessThan(300);
  expect((await mailbox.next(thief, /address was changed/)).text).not.toContain('revert');
  expect(await adminOf(api).inspect(moved.login)).toMatchObject({ email: moved.email, emailVerified: true });
});

test("a passkey's answer from before a restore is refused by a service that still knows its challenge", async () => {
  const settings = { ...CHEAP_HASHES, BURROW_PUBLIC_URL: 'http://localhost:8080' };
  const [source, target] = await times(2, () => startService(settings));
  const passkey = await new Passkey(settings.BURROW_PUBLIC_URL).addTo(source, (await source.newUser()).token);
  const [file, proof] = [await backUp(source.environment), await passkey.prove(target)];
  await restoreInto(target.environment, file);
  expect((await target.post('/v1/login/passkey', proof)).status).toBe(403);
  expect((await passkey.signIn(target)).status).toBe(200);
});
