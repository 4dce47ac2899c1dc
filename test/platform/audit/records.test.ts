import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD } from '../../support/api.js';
import { ADMIN_TOKEN, CHEAP_HASHES, runBurrow, startService } from '../../support/burrow.js';
import { enter, post, tokenIn } from '../../support/forms.js';
import { Mailbox } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { parseLines } from '../../support/transfer.js';

test('each event is worded as operators know it', async () => {
  const [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
  const api = await startService({
    ...CHEAP_HASHES,
    ...mailbox.settings,
    ...providers.settings,
    BURROW_AUDIT_FILTER: 'all',
    BURROW_GUESS_LIMIT: '1',
  });
  const admin = (method: string, path: string) =>
    api.send(method, `/v1/admin/users${path}`, { token: ADMIN_TOKEN });
  const email = 'ann@example.com';

  const { token } = await api.newUser({ email }, 'Ann');
  await api.post('/v1/email/verify', { token: (await mailbox.next(email, /Confirm/)).token });
  await api.get('/ann', token);
  await api.get('/bob', token);
  await api.send('POST', '/v1/identities', { token, json: await providers.prove(api, 'vk', newPerson()) });
  await api.send('DELETE', '/v1/identities/vk', { token });
  await api.send('PUT', '/ann', { token, json: { password: 'a second password' } });
  await api.post('/v1/password/reset', {
    token: await mailbox.resetLink(api, { login: 'ANN', email }),
    password: PASSWORD,
  });
  const [first, second] = [await api.tokenOf('ann'), await api.tokenOf('ann')];
  await api.send('PATCH', '/ann', { token: first, json: { email: null, profile: { a: 1 } } });
  await api.send('DELETE', `/v1/sessions/${(await api.get('/v1/session', second)).body.session.id}`, {
    token: first,
  });
  await api.send('DELETE', '/v1/session', { token: first });
  await admin('POST', '/ann/disable');
  for (const password of [PASSWORD, 'wrong password', PASSWORD]) await api.signIn('ann', password);
  await api.signIn('bob');
  for (const action of ['enable', 'unlock', 'reset-link']) await admin('POST', `/ann/${action}`);
  await admin('DELETE', '/ann/sessions');
  await admin('GET', '/ann');
  await admin('GET', '');
  await api.send('DELETE', '/ann', { token: ADMIN_TOKEN });
  await providers.signIn(api, 'vk', newPerson());
  providers.fault = 'declines';
  await providers.callback(api, 'vk');
  await post(api, '/ui/sign-in', '', {});
  await enter(api, '/ui/admin/sign-in', { token: 'wrong' });
  const { cookie } = await enter(api, '/ui/admin/sign-in', { token: ADMIN_TOKEN });
  await post(api, '/ui/admin/sign-out', cookie, {
    form_token: tokenIn(await api.send('GET', '/ui/admin/cluster', { headers: { cookie } })),
  });
  await api.stop();
  await runBurrow(['migrate'], api.environment);

  const records = parseLines(readFileSync(join(api.environment.BURROW_DATA_DIR!, 'audit.log'), 'utf8')).map(
    ({ type, module, session_type, user, tag, description }) =>
      [type, module, session_type, session_type === 'command' ? '' : user, tag, description]
        .join('|')
        .replace(api.url, 'URL')
        .replace(/vk-\w{12}/g, 'SOCIAL')
        .replace(/[\w-]{36}/, 'UUID')
        .replace(/ \(admin token \w{6}\)$/, ' TOKEN'),
  );
  expect(records).toEqual([
    'audit_enable|service|background|||Start serving on URL',
    'audit_installation|service|background|||Serve the installation UUID',
    'user_create|api|anonymous||Ann|Create user Ann (UUID)',
    'auth_ok|api|user|Ann|Ann|Authenticate user Ann with a password',
    'email_verify|api|anonymous||Ann|Verify the address of user Ann',
    'user_read|api|user|Ann|ann|Read user ann',
    "access_denied|api|user|Ann||Deny GET /:login: The token is another user's",
    'identity_link|api|user|Ann|Ann|Link vk to user Ann',
    'identity_unlink|api|user|Ann|Ann|Unlink vk from user Ann',
    'password_change|api|user|Ann|Ann|Change the password of user Ann',
    'reset_request|api|anonymous||ANN|Ask for a reset link for ANN',
    'password_change|api|anonymous||Ann|Reset the password of user Ann with a link',
    'auth_ok|api|user|Ann|Ann|Authenticate user Ann with a password',
    'auth_ok|api|user|Ann|Ann|Authenticate user Ann with a password',
    'profile_change|api|user|Ann|Ann|Change the profile of user Ann',
    'email_change|api|user|Ann|Ann|Change the address of user Ann',
    'disconnect|api|user|Ann|Ann|End a session of user Ann',
    'disconnect|api|user|Ann|Ann|Sign out user Ann',
    'user_disable|api|admin|admin|Ann|Disable user Ann (UUID) TOKEN',
    'auth_fail|api|anonymous||Ann|Failed to authenticate user Ann: the account is disabled',
    'auth_fail|api|anonymous||ann|Failed to authenticate user ann: wrong password',
    'auth_fail|api|anonymous||ann|Failed to authenticate user ann: too many attempts',
    'auth_fail|api|anonymous|||Failed to authenticate user (unknown): no such user',
    'user_enable|api|admin|admin|Ann|Enable user Ann (UUID) TOKEN',
    'user_unlock|api|admin|admin|Ann|Unlock user Ann TOKEN',
    'reset_link|api|admin|admin|Ann|Make a reset link for user Ann TOKEN',
    'disconnect|api|admin|admin|Ann|End every session of user Ann TOKEN',
    'user_read|api|admin|admin|Ann|Read user Ann TOKEN',
    'user_list|api|admin|admin||List 1 users TOKEN',
    'user_drop|api|admin|admin|ann|Drop user ann (UUID) TOKEN',
    'user_create|api|anonymous||SOCIAL|Create user SOCIAL (UUID) through vk',
    'auth_ok|api|user|SOCIAL|SOCIAL|Authenticate user SOCIAL with the provider vk',
    'auth_fail|api|anonymous|||Failed to authenticate through vk: The sign-in was declined at the provider',
    "access_denied|ui|anonymous|||Deny POST /ui/sign-in: the form's token is wrong",
    'auth_fail|ui|anonymous|||Failed to authenticate to the console',
    'auth_ok|ui|admin|admin||Authenticate to the console TOKEN',
    'disconnect|ui|admin|admin||Sign out of the console TOKEN',
    'data_migrate|cli|command|||Begin the migration',
    'data_migrate|cli|command|||Finish the migration: embedded: up to date',
  ]);
});
