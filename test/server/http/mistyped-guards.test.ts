import { BurrowClient } from '../../../src/client/index.js';
import { checkOptions } from '../../../src/nest/options.js';
import { expectInvalid, type Reply } from '../../support/api.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { eventually } from '../../support/scratch.js';

let api: Service;
let user: Awaited<ReturnType<Service['newUser']>>;
beforeAll(async () => {
  api = await startService(CHEAP_HASHES);
  user = await api.newUser();
});

const lineOf = ({ headers }: Reply) => api.log.find(({ requestId }) => requestId === headers['x-request-id']);

test.each([
  ['roles=staff', 'roles'],
  ['Role=staff', 'Role'],
  ['role[]=staff', 'role[]'],
  ['role:staff', 'role:staff'],
  ['staff', 'staff'],
  ['role=', 'role'],
  ['role', 'role'],
  ['role=staff,admin', 'role'],
  ['role=staff&role=', 'role'],
])('/v1/session?%s lets nobody in, and the log names %s', async (query, name) => {
  const reply = await api.get(`/v1/session?${query}`, user.token);
  expectInvalid(reply, name, /./);
  await eventually(() =>
    expect(lineOf(reply)).toMatchObject({ level: 'warn', cause: expect.stringContaining(name) }),
  );
});

test('an admin route refuses a filter that it does not have', async () => {
  const path = `/v1/admin/users${user.path}/sessions?id=1`;
  expectInvalid(await api.send('DELETE', path, { token: ADMIN_TOKEN }), 'id', /no query/);
  expectInvalid(await api.get('/v1/admin/clients?name=Notes', ADMIN_TOKEN), 'name', /no query/);
  expect((await api.get('/v1/session?', user.token)).status).toBe(200);
});

test('the typed client sends nothing with an option that is mistyped or unset', async () => {
  const fetch = jest.fn();
  const client: any = new BurrowClient({ url: api.url, token: user.token, fetch });
  await expect(client.getSession({ roles: 'staff' })).rejects.toThrow('no option roles');
  await expect(client.getSession('staff')).rejects.toThrow(TypeError);
  await expect(client.getSession({ role: undefined })).rejects.toThrow('role is undefined');
  await expect(client.users({ mail: 'a@example.com' }).next()).rejects.toThrow('no option mail');
  await expect(client.patchUser('a', {}, { ifmatch: '"1"' })).rejects.toThrow('only ifMatch');
  expect(fetch).not.toHaveBeenCalled();
});

test.each([
  [{ jwt: { audience: 'a', scopes: ['notes'] } }, 'no option scopes'],
  [{ jwt: { audience: 'a', scope: undefined } }, 'scope is empty'],
  [{ jwt: { audience: '' } }, 'needs an audience'],
  [{ roles: ['staff'] }, 'no option roles'],
])('the Nest module refuses %j', (options, message) => {
  expect(() => checkOptions({ url: api.url, ...options })).toThrow(message);
});
