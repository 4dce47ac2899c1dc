import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Api, PASSWORD, uniqueLogin } from '../support/api.js';
import { Application } from '../support/application.js';
import { storeLoginOf } from '../support/backends.js';
import { ADMIN_TOKEN } from '../support/burrow.js';
import { BACK_END, onBothStoresExtended } from '../support/extensions.js';
import { install, run, tool } from '../support/packages.js';
import { listenOnLoopback } from '../support/proxy.js';
import { atEnd, eventually, scratchDirectory, times } from '../support/scratch.js';

const project = scratchDirectory();
const extension = join(project, 'extension');

beforeAll(() => {
  cpSync('examples/pet-clinic', project, { recursive: true });
  install(project, 'burrow-profiles', 'burrow-client');
  run(project, tool('tsc'));
}, 600_000);

test('the packed command writes an extension, and passes it and the clinic', () => {
  const burrow = (...args: string[]) =>
    run(project, process.execPath, 'node_modules/burrow-profiles/bin/burrow.cjs', 'extension', ...args);
  burrow('init', 'fresh');
  expect(burrow('check', 'fresh')).toContain('add_note');
  expect(burrow('check', 'extension')).toContain('book_visit');
});

onBothStoresExtended(
  'the pet clinic, installed from the tarballs',
  (store) => {
    test("goes from a sign-up to a vet's diary, which a deleted owner leaves", async () => {
      const burrow = await store.start();
      const { BurrowClient } = createRequire(join(project, 'package.json'))('burrow-client');
      const admin = new BurrowClient({ url: burrow.url, token: ADMIN_TOKEN });
      const backEnd = await admin.createClient({
        name: 'Clinic',
        grantTypes: ['client_credentials'],
        scopes: ['admin:read'],
      });
      const address = await listenOnLoopback(() => {});
      address.close();
      const env = {
        CLINIC_BURROW: burrow.url,
        CLINIC_CLIENT_ID: backEnd.clientId,
        CLINIC_CLIENT_SECRET: backEnd.clientSecret,
        CLINIC_STORE: storeLoginOf(burrow).nodes.join(),
        CLINIC_PORT: String(address.port),
        BURROW_EXTENSION_PASSWORD: BACK_END.password,
      };
      const server = spawn(process.execPath, [join(project, 'dist/main.js')], { env, stdio: 'ignore' });
      atEnd(() => server.kill('SIGKILL'));
      const clinic = new Api(`http://${address.uri}`);
      await eventually(async () =>
        expect((await clinic.get('/vets')).body).toEqual({ items: [], nextCursor: null }),
      );

      const staff = await burrow.newUser();
      const hire = (name: string, token?: string) => clinic.send('POST', '/vets', { token, json: { name } });
      expect([(await hire('a')).status, (await hire('a', staff.token)).status]).toEqual([401, 403]);
      await admin.editUser(staff.login, { roles: ['staff'] });
      const vets = await times(25, async (n) => (await hire(`Vet ${10 + n}`, staff.token)).body);
      const first = (await clinic.get('/vets')).body;
      const second = (await clinic.get(`/vets?cursor=${first.nextCursor}`)).body;
      expect([[...first.items, ...second.items], second.nextCursor]).toEqual([vets, null]);
      expect((await clinic.get('/vets?cursor=x')).body).toMatchObject({
        statusCode: 400,
        code: 'bad_cursor',
      });

      const who = { login: uniqueLogin(), password: PASSWORD };
      const { uuid } = await admin.register({ ...who, profile: { name: 'Ada' } });
      const { authToken: token } = await admin.signIn(who);
      const owner = admin.withToken(token);
      const { result: pet } = await owner.callProcedure('add_pet', { name: 'Rex', species: 'dog' });
      const diary = `/vets/${vets[0].id}/visits`;
      const book = (day: string, token: string, path = diary) =>
        clinic.send('POST', path, { token, json: { pet: pet.id, day } });
      const replies = await times(2, () => book('2027-03-02', token));
      expect(replies.map(({ body }) => body.code ?? 'booked').sort()).toEqual(['already_booked', 'booked']);
      expect((await book('2027-03-03', staff.token)).body).toMatchObject({
        statusCode: 422,
        code: 'no_such_pet',
      });
      expect([
        (await book('2027-02-30', token)).status,
        (await book('2027-03-03', token, '/vets/x/visits')).status,
      ]).toEqual([400, 404]);
      await expect(owner.callProcedure('book_visit', {})).rejects.toMatchObject({ code: 'forbidden' });
      const app = await Application.add(burrow, {
        scopes: ['openid', 'clinic'],
        apis: ['https://clinic.example.com'],
      });
      const jwt = await app.tokensFor(
        { token },
        { scope: 'openid clinic', resource: 'https://clinic.example.com' },
      );
      expect((await book('2027-03-01', jwt.access_token)).status).toBe(201);

      const days = ['2027-03-01', '2027-03-02'];
      expect((await clinic.get(diary, staff.token)).body.items).toMatchObject(
        days.map((day) => ({ day, user: uuid, owner: 'Ada' })),
      );
      expect((await owner.callProcedure('list_pets')).result).toMatchObject([
        { name: 'Rex', visits: days.map((day) => ({ day })) },
      ]);
      await owner.deleteUser(who.login);
      expect((await clinic.get(diary, staff.token)).body.items).toEqual([]);
      expect((await clinic.send('DELETE', `/vets/${vets[0].id}`, { token: staff.token })).status).toBe(204);
      expect((await clinic.get('/vets')).body.items[0]).toEqual(vets[1]);
      clinic.close();
      server.kill();
      await once(server, 'exit');
    });
  },
  { BURROW_EXTENSION: extension },
);
