import { adminOf } from './admin.js';
import { type Api, PASSWORD, uniqueLogin } from './api.js';
import { Application } from './application.js';
import { Surfer } from './surfer.js';

/** A back end's own token. */
export async function backEndWith(api: Api, scope: string) {
  const app = await Application.add(api, {
    name: uniqueLogin('desk'),
    grantTypes: ['client_credentials'],
    scopes: [scope],
  });
  return { app, token: (await app.ownToken({ scope })).body.access_token as string };
}

/** A new user with this role, signed in to the console. */
export async function staffWith(api: Api, role: string) {
  const login = uniqueLogin('staff');
  const { uuid } = (await adminOf(api).create({ login, password: PASSWORD, roles: [role] })).body;
  const surfer = new Surfer(api);
  expect((await surfer.signIn(await surfer.open('/ui/admin'), login)).path).toBe('/ui/admin');
  return { login, uuid: uuid as string, surfer };
}
