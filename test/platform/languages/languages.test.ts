import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { KINDS_OF_MAIL } from '../../../src/features/mail/paragraphs.js';
import { BUILT_IN, readCatalogue, variablesOf } from '../../../src/platform/languages/catalogues.js';
import { PASSWORD, pathOf, uniqueLogin } from '../../support/api.js';
import { CHEAP_HASHES, ADMIN_TOKEN, runBurrow, type Service, startService } from '../../support/burrow.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { fileWith } from '../../support/scratch.js';

const english = readCatalogue(join(BUILT_IN, 'en.yaml'));
const speaking = (language: string) => ({ 'accept-language': language });

function folderWith(name: string, text: string) {
  return dirname(fileWith(text, name));
}

test.each(['ru', 'de', 'es'])('%s has every message, with the same variables', (language) => {
  const shapeOf = (catalogue: Map<string, string>) =>
    Object.fromEntries([...catalogue].map(([key, message]) => [key, [...variablesOf(message)].sort()]));
  expect(shapeOf(readCatalogue(join(BUILT_IN, `${language}.yaml`)))).toEqual(shapeOf(english));
});

test.each(['en', 'ru', 'de', 'es'])('no word of a title in %s is too long for a phone', (language) => {
  const titles = [...readCatalogue(join(BUILT_IN, `${language}.yaml`))].filter(([key]) =>
    key.endsWith('title'),
  );
  expect(titles.filter(([, text]) => /\p{L}{19}/u.test(text))).toEqual([]);
});

test('every message that the source names is in the catalogue', () => {
  const groups = [...new Set([...english.keys()].map((key) => key.split('.')[0]))];
  const sources = (readdirSync('src', { recursive: true }) as string[]).filter((path) =>
    path.endsWith('.ts'),
  );
  const named = sources.flatMap((path) => {
    const source = readFileSync(join('src', path), 'utf8');
    const saysWords =
      /^(ui\/(?!console|assets)|features\/(\w+\/pages\/(?!client|webhook)|mail\/paragraphs))/.test(path) &&
      !path.startsWith('features/admin');
    const keys = saysWords
      ? source.match(new RegExp(`(?<=')(${groups.join('|')})\\.[a-z_.]+(?<!json)(?=')`, 'g'))
      : [];
    const rules =
      source.match(
        /(?<=\[')(login|email|password|profile|passkey|code|challenge)_[a-z]+(?<!email_taken)(?='(\]|, (MAX|min)))/g,
      ) ?? [];
    return [...(keys ?? []), ...rules.map((rule) => `field.${rule}`)];
  });
  expect(named.length).toBeGreaterThan(100);
  expect(named.filter((key) => !english.has(key))).toEqual([]);
  const changes = ['totp', 'passkeys', 'operator'].flatMap((name) =>
    readFileSync(`cluster/app/storage/features/${name}.lua`, 'utf8').match(/(?<=tell\(user, ')\w+/g)!,
  );
  const subjects = KINDS_OF_MAIL.flatMap((kind) =>
    (kind === 'factors_changed' ? changes : ['subject']).map((part) => `mail.${kind}.${part}`),
  );
  expect(subjects.filter((key) => !english.has(key))).toEqual([]);
});

describe('a service', () => {
  let api: Service;
  let mailbox: Mailbox;
  beforeAll(async () => {
    mailbox = await new Mailbox().open();
    const BURROW_LOCALES = folderWith(
      'fr.yaml',
      "\uFEFFsign_in:\r\n  title: Connexion à l'espace <b>{product}</b>\r\n",
    );
    writeFileSync(join(BURROW_LOCALES, 'de.json'), '{"sign_in.button": "Los"}');
    for (const language of ['zh', 'zh-Hant']) writeFileSync(join(BURROW_LOCALES, `${language}.yaml`), '');
    api = await startService({
      ...CHEAP_HASHES,
      ...mailbox.settings,
      BURROW_LOCALES,
      BURROW_RESET_LIFETIME: '22m',
    });
  });
  const page = async (path: string, language: string) =>
    (await api.send('GET', path, { headers: speaking(language) })).text;

  test.each([
    ['ru-RU,ru;q=0.9,en;q=0.8', 'ru'],
    ['en;q=0.5, DE-ch', 'de'],
    ['ja, es-419;q=0.2', 'es'],
    ['ru;q=0, ja', 'en'],
    ['zh-TW,zh;q=0.9', 'zh-Hant'],
    ['zh-SG', 'zh'],
    ['zh_hk', 'zh-Hant'],
    ['be, kk', 'en'],
    ['zh-!', 'zh'],
    ['*', 'en'],
    [';;q=,__proto__', 'en'],
  ])('answers %s in %s', async (header, language) => {
    expect(await page('/ui/sign-in', header)).toContain(`<html lang="${language}"`);
  });

  test("takes an operator's language and rewording, as text, and says what is missing", async () => {
    expect(await page('/ui/sign-in', 'fr-CA')).toMatch(
      /Connexion à l\S+espace &#60;b&#62;Burrow.*Forgot your password/s,
    );
    expect(await page('/ui/sign-in', 'de')).toMatch(/Anmelden.*>Los</s);
    expect(api.log.filter(({ language }) => /^(de|fr)$/.test(language))).toMatchObject([
      { language: 'fr', count: english.size - 1 },
    ]);
  });

  test('mails in the language that the user last used, which nobody else can change', async () => {
    const [login, email] = [uniqueLogin(), uniqueEmail()];
    const send = (path: string, json: object, language: string) =>
      api.send('POST', path, { json, headers: speaking(language) });
    await send('/register', { login, email, password: PASSWORD }, 'ru');
    expect(await mailbox.next(email, /Подтвердите/, 'действует 1 день')).toMatchObject({
      html: expect.stringContaining('lang="ru"'),
    });
    await send('/login', { login, password: 'wrong password' }, 'es');
    const token = await api.tokenOf(login);
    await send('/v1/password/forgot', { login }, 'es');
    await mailbox.next(email, /Сброс/, 'действует 22 минуты');

    await api.send('GET', '/ui/account', {
      headers: { ...speaking('de'), cookie: `burrow_session=${token}` },
    });
    await api.send('PUT', pathOf(login), {
      token: ADMIN_TOKEN,
      json: { password: PASSWORD },
      headers: speaking('es'),
    });
    expect((await mailbox.next(email, /Passwort/)).text).toMatch(/am \d+\. \S+ \d{4}, \d\d:\d\d UTC/);
  });

  test('mails a user who has used none in that of the forgot page', async () => {
    const { login, email } = await mailbox.verifiedUser(api);
    await api.send('POST', '/v1/password/forgot', { json: { login }, headers: speaking('es') });
    await mailbox.next(email, /Restablece/, '22 minutos');
  });
});

test('a replaced notice keeps its words, and gains the undo link', async () => {
  const mailbox = await new Mailbox().open();
  const BURROW_MAIL_TEMPLATES = folderWith(
    'email_changed.txt',
    'Subject: Moved\n\n{{login}} left {{email}}.',
  );
  writeFileSync(join(BURROW_MAIL_TEMPLATES, 'verify_email.html'), '{{login}} <a href="{{link}}">Go</a>');
  const api = await startService({ ...mailbox.settings, BURROW_MAIL_TEMPLATES });
  const { login, path, token, email } = await mailbox.verifiedUser(api);
  await api.patch(path, token, { email: null });
  const notice = await mailbox.next(email, /Moved/, `${login} left ${email}.`);
  expect((await api.post('/v1/email/revert', { token: notice.token })).status).toBe(204);
  await api.register('see prize.example', { email });
  expect((await mailbox.next(email, /Confirm/)).html).not.toContain('prize');
});

test.each([
  ['fr.yaml', 'sign_in:\n  titel: x', /sign_in.titel in .* is not one of Burrow's messages/],
  ['fr.yaml', 'sign_in:\n  with: Avec {provider', /is not a valid ICU message/],
  ['fr.yaml', 'sign_in:\n  with: Avec {name}', /has \{name\}, which is not one of provider, product/],
  ['french.yaml', '', /must be named after a language/],
])('a mistake in %s stops the start: %j', async (name, text, message) => {
  expect(
    await runBurrow(['serve'], { BURROW_PORT: '0', BURROW_LOCALES: folderWith(name, text) }),
  ).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
