import { adminOf } from '../support/admin.js';
import { PASSWORD, uniqueLogin } from '../support/api.js';
import { Application } from '../support/application.js';
import { clusterSettings } from '../support/backends.js';
import { CHEAP_HASHES, type Service, startService } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { answer, challengeIn, turnOnTotp } from '../support/factors.js';
import {
  describeSlow,
  expectHealed,
  expectNothingLost,
  membersOf,
  startWorkload,
} from '../support/faults.js';
import { binOf, installRelease } from '../support/installation.js';
import { Mailbox, uniqueEmail } from '../support/mailbox.js';
import { Receiver } from '../support/receiver.js';
import { eventually } from '../support/scratch.js';
import { describeBefore } from '../support/versions.js';

const PREVIOUS = { version: '0.2.0', commit: 'b6f2258' };
const FIRST = { version: '0.1.0', commit: '43eb9e7' };
const SETTINGS = { ...CHEAP_HASHES, BURROW_ADDRESS_MAIL_LIMIT: 'off', BURROW_EMAIL_SIGN_IN: 'true' };

async function startRelease(commit: string) {
  const bin = binOf(installRelease(commit));
  const released = await Cluster.prepare({}, bin).up();
  return { bin, released, cluster: new Cluster(released.dataDir, released.environment) };
}

/** Mail, a second factor, OpenID and a webhook, for a new user. Gives what must work after the upgrade too. */
async function useFeatures(api: Service, app: Application, mailbox: Mailbox, receiver: Receiver) {
  const user = await mailbox.verifiedUser(api);
  const reset = { token: await mailbox.resetLink(api, user), password: PASSWORD };
  expect((await api.post('/v1/password/reset', reset)).status).toBe(204);
  const { challenge } = (await api.post('/v1/login/email', { email: user.email })).body;
  const [code] = /^\d{6}$/m.exec((await mailbox.next(user.email, /sign-in code/)).text)!;
  expect((await api.post('/v1/login/email/confirm', { challenge, code })).status).toBe(200);

  const { recoveryCodes } = await turnOnTotp(api, await api.tokenOf(user.login));
  const signIn = async (copy: Service) =>
    answer(copy, challengeIn(await copy.signIn(user.login)), recoveryCodes.pop()!);
  const token = (await signIn(api)).body.authToken;

  const first = await app.tokensFor({ token });
  const { body: tokens } = await app.refresh(first.refresh_token);
  expect((await app.userInfo(tokens.access_token)).body.sub).toBe(user.uuid);
  expect(await app.introspect(tokens.access_token)).toMatchObject({ active: true });
  expect(await adminOf(api).inspect(user.login)).toMatchObject({ grants: [{ clientId: app.id }] });
  await eventually(() => expect(receiver.typesOf(user).slice(0, 2)).toEqual(['created', 'updated']), 30_000);

  return async (copy: Service) => {
    expect((await signIn(copy)).status).toBe(200);
    expect((await app.at(copy).refresh(tokens.refresh_token)).status).toBe(200);
  };
}

describeSlow(`a cluster of ${PREVIOUS.version}`, () => {
  test('is upgraded in the order of the manual, under load, while its own service goes on', async () => {
    const { bin, cluster } = await startRelease(PREVIOUS.commit);
    const [mailbox, receiver] = await Promise.all([new Mailbox().open(), new Receiver().open()]);
    const settings = { ...SETTINGS, ...mailbox.settings, ...receiver.settings() };
    const oldApi = await startService({ ...clusterSettings(cluster.dataDir), ...settings }, { bin });
    const app = await Application.add(oldApi);
    const laterChecks = [await useFeatures(oldApi, app, mailbox, receiver)];
    const useOldService = async () => laterChecks.push(await useFeatures(oldApi, app, mailbox, receiver));

    // The old storages queue this mail, and it stays queued until the new service runs.
    const invited = uniqueEmail();
    const deferral = Object.assign(new Error('Later'), { responseCode: 450 });
    mailbox.onRecipient = (address) => (address === invited ? deferral : undefined);
    expect(
      (await adminOf(oldApi).create({ login: uniqueLogin(), email: invited, invite: true })).status,
    ).toBe(201);

    const workload = await startWorkload(cluster, [oldApi]);
    const upgrade = async (instance: { name: string }) => {
      await cluster.signal(instance, 'SIGTERM');
      await cluster.startAlone(instance);
      await eventually(
        async () => expect(await cluster.run('status', '--check')).toMatchObject({ code: 0 }),
        40_000,
      );
      await Promise.all([workload.progress('s1'), workload.progress('s2')]);
    };
    const promote = async ({ name }: { name: string }) =>
      expect(await cluster.run('promote', name)).toMatchObject({ code: 0 });
    const [s1, s2] = [await membersOf(cluster, 's1'), await membersOf(cluster, 's2')];
    for (const instance of [{ name: 'stateboard' }, s1.replica, s2.replica]) await upgrade(instance);

    // An old storage can take over from a new one that has migrated.
    await promote(s1.replica);
    await workload.progress('s1');
    await cluster.signal(s1.replica, 'SIGKILL');
    await workload.progress('s1');
    await upgrade(s1.replica);
    await useOldService();

    for (const { leader, replica } of [s1, s2]) {
      await promote(replica);
      await upgrade(leader);
    }
    await useOldService();
    await upgrade({ name: 'router' });
    await useOldService();

    const newApi = await cluster.serve({ ...settings, BURROW_PUBLIC_URL: oldApi.url }, { withClock: true });
    await expectNothingLost(workload, newApi);
    await oldApi.stop();
    for (const check of laterChecks) await check(newApi);
    mailbox.onRecipient = () => undefined;
    // Past the longest pause between two attempts.
    await newApi.shiftClock(5 * 60_000);
    await mailbox.next(invited, /./);

    await cluster.up();
    expect(await cluster.run('replace', 's2-a')).toMatchObject({ code: 0 });
    await expectHealed(cluster);
    await cluster.run('down');
  }, 480_000);
});

// On a later Tarantool, 0.1.0 itself moves no buckets.
describeSlow(`a cluster of ${FIRST.version}`, () =>
  describeBefore('2.10')('on the Tarantool of its time', () => {
    test('is stopped, and opens whole, with a shard that was added', async () => {
      const { bin, released, cluster } = await startRelease(FIRST.commit);
      const oldApi = await startService({ ...clusterSettings(cluster.dataDir), ...CHEAP_HASHES }, { bin });
      const { login, path, token } = await oldApi.newUser();
      const workload = await startWorkload(cluster, [oldApi]);
      await workload.stop();
      await oldApi.stop();
      expect((await released.run('add-shard')).code).toBe(0);
      await released.run('down');

      const newApi = await (await cluster.up()).serve(CHEAP_HASHES);
      await expectNothingLost(workload, newApi);
      expect((await newApi.get(path, token)).status).toBe(200);
      expect((await cluster.status()).shards).toHaveLength(3);
      await turnOnTotp(newApi, token);
      challengeIn(await newApi.signIn(login));
      await expectHealed(cluster);
    }, 240_000);
  }),
);
