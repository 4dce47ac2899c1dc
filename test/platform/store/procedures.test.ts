import fc from 'fast-check';
import { SESSION_ROW } from '../../../src/features/sessions/sessions.repository.js';
import { bucketOfHash, type Client, connect, ErrorCode, mpcrc32 } from '../../../src/tarantool/index.js';
import { uniqueLogin } from '../../support/api.js';
import {
  callByKey,
  connectAsService,
  newRequest,
  onBothStores,
  storeLoginOf,
} from '../../support/backends.js';
import type { Service } from '../../support/burrow.js';
import { cutter, startProxy } from '../../support/proxy.js';
import { times } from '../../support/scratch.js';

/** RFC 7396, section 2. */
function mergePatch(target: any, patch: any): any {
  const isObject = (value: any) => typeof value === 'object' && value !== null && !Array.isArray(value);
  if (!isObject(patch)) return patch;
  const members = new Map(isObject(target) ? Object.entries(target) : []);
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) members.delete(name);
    else members.set(name, mergePatch(members.get(name), value));
  }
  return Object.fromEntries(members);
}

onBothStores('the procedures', (start) => {
  let api: Service;
  let client: Client;
  let node: string;
  beforeAll(async () => {
    api = await start();
    client = await connectAsService(api);
    [node] = storeLoginOf(api).nodes;
  });

  const call = (name: string, args: object, request?: any) => callByKey(client, name, args, request);
  const newUser = (fields = {}) => {
    const key = uniqueLogin();
    return { key, login: key, uuid: crypto.randomUUID(), now: Date.now(), ...fields };
  };

  test("the service's user can run nothing else, and neither can a guest", async () => {
    const guest = await connect({ nodes: [node] });
    const denied = { errorCode: ErrorCode.accessDenied };
    for (const caller of [client, guest]) {
      await expect(caller.eval('return 1')).rejects.toMatchObject(denied);
      for (const name of [
        'LUA',
        'dostring',
        'box.space.users:select',
        'burrow_admin.describe',
        'burrow_storage.call',
      ]) {
        await expect(caller.call(name, ['return 1'])).rejects.toMatchObject(denied);
      }
    }
    await expect(guest.call('get_bucket_count')).rejects.toMatchObject(denied);
    await guest.close();
  });

  test('a key in the wrong bucket, or a write with no request id, is refused', async () => {
    const user = newUser({ key: 'a' });
    expect(await client.call('create_user', [1, user, newRequest()])).toMatchObject([
      null,
      { code: 'bad_call' },
    ]);
    expect(await call('create_user', user, null)).toMatchObject({ refusal: 'bad_call' });
  });

  test('a refusal from deep in a write undoes it, alone and in a batch, and spares the rest of the batch', async () => {
    const doomed = () => newUser({ identity: { provider: 'google', stamp: 'never intended' } });
    const [alone, inBatch, neighbour] = [doomed(), doomed(), newUser()];
    expect((await call('create_user', alone)).refusal).toBe('claim_lost');

    const [count] = await client.call<[number]>('get_bucket_count');
    const items = [inBatch, neighbour].map((user) => [
      bucketOfHash(mpcrc32(user.key), count),
      user,
      newRequest(),
    ]);
    await client.call('call_each', [{ name: 'create_user', items }], { onPush: () => undefined });

    const found = await Promise.all(
      [alone, inBatch, neighbour].map(({ key }) => call('get_user_by_login', { key })),
    );
    expect(found.map(({ refusal, result }) => refusal ?? result.uuid)).toEqual([
      'not_found',
      'not_found',
      neighbour.uuid,
    ]);
  });

  test('a fault in a read is not taken for a missing record', async () => {
    const outcome = await call('get_session', { key: 'a', token_hash: 1, now: 1 }).catch(() => ({
      refusal: 'failed',
    }));
    expect(outcome.refusal).toBe('failed');
  });

  test('a repeated write gets its own answer again, and applies once', async () => {
    const user = newUser();
    const { key } = user;
    const [create, patch, remove] = [newRequest(), newRequest(), newRequest()];
    for (let attempt = 0; attempt < 2; attempt++)
      expect(await call('create_user', user, create)).toEqual({ result: true });
    expect((await call('create_user', user)).refusal).toBe('login_taken');

    await times(10, () => call('update_user_by_login', { key, now: 1, profile_patch: '{"n":0}' }));
    await call('update_user_by_login', { key, now: 1, profile_patch: '{"n":1}' }, patch);
    await call('update_user_by_login', { key, now: 2, profile_patch: '{"n":2}' });
    const repeat = await call('update_user_by_login', { key, now: 1, profile_patch: '{"n":1}' }, patch);
    expect(repeat.result.profile).toBe('{"n":1}');
    expect((await call('get_user_by_login', { key })).result.profile).toBe('{"n":2}');

    await call('delete_user_by_login', { key }, remove);
    await call('create_user', user);
    expect(await call('delete_user_by_login', { key }, remove)).toEqual({ result: true });
    expect((await call('get_user_by_login', { key })).result.uuid).toBe(user.uuid);
  });

  test('a write that saves its receipt for the repeat is not run by an attempt that comes after that', async () => {
    const [user, request] = [
      newUser({
        now: undefined,
        created_at: 1,
        updated_at: 1,
        profile: '{}',
        email_verified: false,
        holdings: [],
      }),
      newRequest(),
    ];
    const { key } = user;
    const repeat = { ...request, is_repeat: true };
    expect(await call('import_user', user, repeat)).toEqual({ result: true });
    expect(await call('import_user', user, repeat)).toEqual({ result: true });
    await call('delete_user_by_login', { key });
    for (const late of [request, repeat]) {
      await call('import_user', user, late);
      expect((await call('get_user_by_login', { key })).refusal).toBe('not_found');
    }
  });

  test("get_session's array holds the fields that the service takes it to hold", async () => {
    const user = newUser({ login: 'As Typed', now: 1 });
    const { key, uuid } = user;
    await call('create_user', user);
    await call('update_user_by_login', { key, now: 2, password_hash: 'h', email: false });
    await call('update_user_by_login', { key, now: 3, profile_patch: '{"a":1}' });
    const session = {
      id: 'id',
      created_at: 4,
      expires_at: Date.now() + 60_000,
      address: 'here',
      user_agent: 'agent',
    };
    await call('create_session', {
      key,
      uuid,
      password_version: 2,
      token_hash: key,
      max_sessions: 1,
      method: 'password',
      ...session,
    });

    const stored = (await call('get_user_by_login', { key })).result;
    expect((await call('get_session', { key, token_hash: key, now: 5 })).result).toEqual([
      ...SESSION_ROW.session.map((name) => session[name]),
      ...SESSION_ROW.user.map((name) => stored[name] ?? null),
      ...SESSION_ROW.proof.map((name) => ({ methods: 'password', factor_at: null })[name]),
    ]);
  });

  test('a write too old to be recognised as a repeat is refused', async () => {
    const request = { ...newRequest(), sent_at: Date.now() - 61_000 };
    expect((await call('create_user', newUser(), request)).refusal).toBe('request_expired');
  });

  test('a session that names only its kind of credential, as those of 0.2.0 do, ends with any of that kind', async () => {
    const user = newUser({ email: `${uniqueLogin()}@example.com` });
    const { key, uuid, now } = user;
    await call('create_user', { ...user, sends_no_mail: true });
    const terms = {
      key,
      uuid,
      password_version: 1,
      max_sessions: 9,
      created_at: now,
      expires_at: now + 60_000,
    };
    for (const method of ['email', 'password'])
      await call('create_session', { ...terms, method, id: method, token_hash: key + method });
    const listIds = async () => (await call('list_sessions', { key, now })).result.map(({ id }: any) => id);
    expect(await listIds()).toHaveLength(2);
    await call('update_user_by_login', { key, now, email: false });
    expect(await listIds()).toEqual(['password']);
  });

  test('a change is refused if its session has ended in the meantime', async () => {
    const user = newUser();
    await call('create_user', user);
    const change = { key: user.key, expect: { token_hash: 'gone' } };
    expect((await call('delete_user_by_login', change)).refusal).toBe('session_ended');
  });

  test('a registration whose reply is lost is retried, and not reported as taken', async () => {
    const proxy = await startProxy(node);
    const behind = await start({
      BURROW_REGISTRATION_LIMIT: 'off',
      BURROW_TARANTOOL_NODES: proxy.uri,
      BURROW_TARANTOOL_PASSWORD: storeLoginOf(api).password,
    });
    await behind.get('/health/ready');
    const cutAfterwards = cutter(proxy, 'after it is carried out');
    expect((await cutAfterwards('create_user', () => behind.register(uniqueLogin()))).status).toBe(200);
  });

  test('patches merge as RFC 7396 says', async () => {
    const name = fc.constantFrom('a', 'b', '', '"', '\\', '},', 'é', '__proto__');
    const { object } = fc.letrec((tie) => ({
      object: fc.dictionary(name, tie('value'), { maxKeys: 4 }),
      value: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(null, true, 1.5),
        name,
        tie('object'),
        fc.array(tie('value'), { maxLength: 2 }),
      ),
    }));
    await fc.assert(
      fc.asyncProperty(object, object, async (profile, patch) => {
        const user = newUser({ profile: JSON.stringify(profile) });
        await call('create_user', user);
        const { result } = await call('update_user_by_login', {
          key: user.key,
          now: 1,
          profile_patch: JSON.stringify(patch),
        });
        expect(result.profile).toBe(JSON.stringify(mergePatch(profile, patch)));
      }),
      { numRuns: 200 },
    );
  });
});
