import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { adminOf } from '../support/admin.js';
import { PASSWORD, uniqueLogin } from '../support/api.js';
import { Visitor } from '../support/browser.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../support/burrow.js';
import { Receiver } from '../support/receiver.js';
import { withSchema } from '../support/schema.js';
import { atEnd, eventually } from '../support/scratch.js';

/** Another site, with the client's files on it. */
async function servePages() {
  const server = createServer(({ url = '' }, response) => {
    const isScript = url.endsWith('.js');
    response.writeHead(200, { 'content-type': isScript ? 'text/javascript' : 'text/html' });
    response.end(isScript ? readFileSync(`dist/client${url}`) : '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as any).port}`;
}

const receiver = new Receiver();
let api: Service;
let origin: string;
beforeAll(async () => {
  await receiver.open();
  origin = await servePages();
  const hook = receiver.settings({ EVENTS: 'user.disabled' });
  api = await startService({ ...CHEAP_HASHES, ...withSchema(), ...hook, BURROW_CORS_ORIGINS: origin });
});

test('the forms are built from the schema, and save each value as its own kind', async () => {
  const [visitor, login] = [await Visitor.arrive(api.url), uniqueLogin()];
  const field = (name: string) => visitor.page.getByLabel(name);
  const stored = async () => (await adminOf(api).inspect(login)).profile;
  await visitor.open('/ui/register');
  await visitor.page.locator('[name=login]').fill(login);
  for (const [label, value] of Object.entries({
    'Full <b>name</b>': 'Ada',
    Age: '12',
    Birthday: '1990-12-10',
    Postcode: '01234',
  }))
    await field(label).fill(value);
  await field('Plan').selectOption({ label: 'For two' });
  await field('Newsletter').check();
  await field('PO box').check();
  await field('trains').check();
  const register = async () => {
    await visitor.page.locator('[name=password]').fill(PASSWORD);
    await visitor.press('Create account');
  };
  await register();
  expect(await visitor.error()).toMatch(/This must be at least 13/);
  await visitor.inspect('schema-register');
  await field('Age').fill('36');
  await register();
  const kept = { name: 'Ada', plan: 2, born: '1990-12-10', topics: ['trains'] };
  expect(await stored()).toEqual({ ...kept, age: 36, news: true, address: { zip: '01234', box: true } });

  await visitor.inspect('schema-account');
  await adminOf(api).edit(login, { profile: { age: 37, card: 'set elsewhere' } });
  await field('Newsletter').uncheck();
  await field('Postcode').fill('');
  await field('PO box').uncheck();
  await visitor.press('Save profile');
  expect(await stored()).toEqual({ ...kept, age: 37, news: false, card: 'set elsewhere' });
});

test("the console shows a webhook's failure and its pause, and sends again", async () => {
  const [{ answer }, user] = [
    receiver,
    await api.newUser({ profile: { name: 'Ada' } }, uniqueLogin('<img src=x>')),
  ];
  receiver.answer = (response) => response.writeHead(500, { 'retry-after': 600 }).end();
  await adminOf(api).send('POST', `${user.path}/disable`);
  await eventually(async () => expect((await receiver.stateAt(api)).failing).toBe(1));
  const operator = await Visitor.arrive(api.url);
  await operator.open('/ui/admin/webhooks');
  await operator.field('Admin token').fill(ADMIN_TOKEN);
  await Promise.all([operator.page.waitForEvent('load'), operator.field('Admin token').press('Enter')]);
  await operator.press('Webhooks');
  expect(await operator.text()).toMatch(/user\.disabled of <img src=x>.*it answered 500/s);
  await operator.inspect('console-webhooks');
  const secondTab = await operator.page.context().newPage();
  await secondTab.goto('/ui/admin/webhooks');
  receiver.answer = answer;
  await operator.press(`Send again: user.disabled of ${user.login}`);
  await receiver.drained(api);
  await secondTab.getByText('Send again').click();
  expect(await secondTab.getByRole('status').innerText()).toMatch(/^Nothing was sent/);
  expect(receiver.postsOf(user)).toHaveLength(2);

  receiver.answer = (response) => response.writeHead(410).end();
  for (const step of ['enable', 'disable']) await adminOf(api).send('POST', `${user.path}/${step}`);
  await eventually(async () => expect((await receiver.stateAt(api)).pausedAt).not.toBeNull());
  await operator.press('Webhooks');
  expect(await operator.text()).toMatch(/Paused.*kept until you resume/s);
  await operator.inspect('console-webhook-paused');
  receiver.answer = answer;
  await operator.press(`Resume ${receiver.name}`);
  await receiver.drained(api);
});

test('the typed client runs in a page of another origin', async () => {
  const [{ page }, login] = [await Visitor.arrive(origin), uniqueLogin()];
  await page.goto('/');
  const outcome = await page.evaluate(`import('/index.js').then(async ({ BurrowClient, etagOf }) => {
    const [anyone, who] = [new BurrowClient({ url: '${api.url}' }), { login: '${login}', password: '${PASSWORD}' }];
    await anyone.register({ ...who, profile: { name: 'Ada' } });
    const own = anyone.withToken((await anyone.signIn(who)).authToken);
    const ifMatch = etagOf(await own.getUser(who.login));
    const patch = () => own.patchUser(who.login, { profile: { age: 20 } }, { ifMatch });
    return [(await patch()).profile, await patch().catch(({ code }) => code)];
  })`);
  expect(outcome).toEqual([{ name: 'Ada', age: 20 }, 'precondition_failed']);
});

test("Swagger UI's Authorize begins with the bearer token", async () => {
  const { page } = await Visitor.arrive(api.url);
  await page.goto('/docs/');
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  expect(await page.locator('.auth-container h4').first().innerText()).toMatch(/^bearer/);
});
