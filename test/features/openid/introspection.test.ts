import { ALL_GRANTS, Application } from '../../support/application.js';
import { CHEAP_HASHES, startService } from '../../support/burrow.js';

const FORM = 'application/x-www-form-urlencoded';

test('an introspection is answered alike with Koa and without it', async () => {
  const api = await startService(CHEAP_HASHES);
  const [app, other] = [
    await Application.add(api, { grantTypes: ALL_GRANTS, apis: ['*'] }),
    await Application.add(api),
  ];
  const user = await api.newUser();
  const { access_token, refresh_token } = await app.tokensFor(user);
  const jwt = (await app.tokensFor(user, { resource: 'https://api.example.com' })).access_token;
  const own = (await app.ownToken()).body.access_token;
  const basic = ({ id, secret }: { id: string; secret?: string }) => `Basic ${btoa(`${id}:${secret}`)}`;
  const cases: [outcome: boolean | number, form: string, authorization?: string][] = [
    ...[access_token, refresh_token, jwt, own].flatMap((token): typeof cases => [
      [true, `token=${token}`, basic(app)],
      [true, `token=${token}&token_type_hint=refresh_token&client_id=${app.id}&client_secret=${app.secret}`],
      [false, `token=${token}`, basic(other)],
      [false, `token=${token}x`, basic(app)],
      [401, `token=${token}`, basic({ id: app.id, secret: other.secret })],
      [401, `token=${token}&client_id=${app.id}`],
      [400, `token=${token}&token=${token}`, basic(app)],
      [400, `token=${token}`],
    ]),
    [400, 'token=', basic(app)],
  ];
  for (const [outcome, raw, authorization] of cases) {
    // Only a plain form takes the short way.
    const [short, long] = await Promise.all(
      [FORM, `${FORM}; charset=iso-8859-1`].map(async (type) => {
        const headers = { 'content-type': type, ...(authorization && { authorization }) };
        const reply = await api.send('POST', '/v1/openid/introspect', { raw, headers });
        return { status: reply.status, body: reply.body, challenge: reply.headers['www-authenticate'] };
      }),
    );
    expect([raw, short.body.active ?? short.status]).toEqual([raw, outcome]);
    expect(short).toEqual(long);
  }
});
