import { bucketHintOf } from '../../../src/features/sessions/token.js';
import { expectProblem } from '../../support/api.js';
import { Passkey } from '../../support/authenticator.js';
import { onAnyService } from '../../support/backends.js';

onAnyService("a passkey's user handle", (start) => {
  test("is the user's UUID, which tells nothing of the login, and the former kind still signs in", async () => {
    const api = await start();
    const { login, uuid, token } = await api.newUser();
    const passkey = await Passkey.at(api).addTo(api, token);
    expect(Buffer.from(passkey.userHandle, 'base64url').toString()).toBe(uuid);
    const signInAs = (handle: string) =>
      Object.assign(passkey, { userHandle: Buffer.from(handle).toString('base64url') }).signIn(api);
    for (const handle of [uuid, bucketHintOf(login) + uuid])
      expect((await signInAs(handle)).body.uuid).toBe(uuid);
    expectProblem(await signInAs(crypto.randomUUID()), 403, 'invalid_credentials');
  });
});
