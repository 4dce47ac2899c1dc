import { findReadOnlyChanges } from '../../../src/features/users/read-only.js';
import { adminOf } from '../../support/admin.js';
import { expectInvalid, uniqueLogin } from '../../support/api.js';
import { ADMIN_TOKEN, CHEAP_HASHES, startService } from '../../support/burrow.js';
import { withSchema } from '../../support/schema.js';

const LOCKED = { readOnly: true };
const PLAN = { properties: { plan: LOCKED } };

test.each<[string, object, string, string, string[]]>([
  ['a change', PLAN, '{"plan":"a"}', '{"plan":"b"}', ['plan']],
  ['an addition', PLAN, '{}', '{"plan":"b","name":"x"}', ['plan']],
  ['a removal', PLAN, '{"plan":"a"}', '{}', ['plan']],
  ['another spelling', PLAN, '{"plan":{"a":1,"b":"é"}}', '{"plan":{"b":"\\u00e9","a":1.0}}', []],
  [
    'the last digit of a long number',
    PLAN,
    '{"plan":12345678901234567890}',
    '{"plan":12345678901234567891}',
    ['plan'],
  ],
  ['an object for a list', PLAN, '{"plan":[]}', '{"plan":{}}', ['plan']],
  [
    'a text for the object around it',
    { properties: { a: PLAN } },
    '{"a":{"plan":1}}',
    '{"a":"x"}',
    ['a.plan'],
  ],
  ['a reference', { properties: { a: { $ref: '#/$defs/b' } }, $defs: { b: LOCKED } }, '{}', '{"a":1}', ['a']],
  [
    'a reference to the root',
    { properties: { plan: LOCKED, a: { $ref: '#' } } },
    '{}',
    '{"a":{"plan":1}}',
    ['a.plan'],
  ],
  ['a branch that does not hold', { if: false, then: PLAN }, '{}', '{"plan":1}', ['plan']],
  ['a later alternative', { anyOf: [{}, { allOf: [PLAN] }] }, '{}', '{"plan":1}', ['plan']],
  ['a pattern', { patternProperties: { '^x': LOCKED } }, '{}', '{"xa":1,"a":1}', ['xa']],
  [
    'all other members',
    { properties: { a: {} }, additionalProperties: LOCKED },
    '{}',
    '{"a":1,"b":1}',
    ['b'],
  ],
  [
    'the items of a list',
    { properties: { a: { items: PLAN } } },
    '{"a":[]}',
    '{"a":[{"b":1},{"plan":1}]}',
    ['a.1.plan'],
  ],
  [
    'a member that is named like the keyword',
    { properties: { readOnly: {} } },
    '{}',
    '{"readOnly":true}',
    [],
  ],
])('readOnly, with %s', (_, schema, before, after, fields) => {
  expect(findReadOnlyChanges(schema as any, before, after)).toEqual(
    fields.map((field) => `profile.${field}`),
  );
});

test.each(['token', 'open'])(
  'with the access %s, only staff write a readOnly property',
  async (BURROW_ACCESS) => {
    const schema = { properties: { plan: { ...LOCKED, default: 'free' } } };
    const api = await startService({ ...CHEAP_HASHES, ...withSchema(schema), BURROW_ACCESS });
    expectInvalid(
      await api.register(uniqueLogin(), { profile: { plan: 'team' } }),
      'profile.plan',
      /read-only/,
    );
    const { login, path, token } = await api.newUser({ profile: { plan: 'free' } });
    expect((await api.patch(path, ADMIN_TOKEN, { profile: { plan: 'pro' } })).status).toBe(200);
    expect((await adminOf(api).edit(login, { profile: { plan: 'team' } })).status).toBe(200);

    for (const profile of [{ plan: 'free' }, { plan: null }, null])
      expectInvalid(await api.patch(path, token, { profile }), 'profile.plan', /read-only/);
    const profile = { plan: 'team', name: 'Ann' };
    expect((await api.patch(path, token, { profile })).body.profile).toEqual(profile);
  },
);
