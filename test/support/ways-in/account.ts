import { addExpiringUser } from '../account-dates.js';
import { adminOf } from '../admin.js';
import { pathOf, type Reply, uniqueLogin } from '../api.js';
import { ALL_GRANTS, Application } from '../application.js';
import { Passkey } from '../authenticator.js';
import { ADMIN_TOKEN, type Service } from '../burrow.js';
import { answer, challengeIn, turnOnTotp } from '../factors.js';
import { enter } from '../forms.js';
import { type Mailbox, uniqueEmail } from '../mailbox.js';
import { newPerson, type Person, type Providers } from '../providers.js';
import { Surfer } from '../surfer.js';

export const ROLE = 'staff';

/** A service, its outside world, and the time by its clock. */
export class Stage {
  private shiftMs = 0;
  private lastProof: Promise<unknown> = Promise.resolve();

  constructor(
    readonly api: Service,
    readonly mailbox: Mailbox,
    readonly providers: Providers,
  ) {}

  now = () => Date.now() + this.shiftMs;

  async setClock(time: number) {
    await this.api.shiftClock((this.shiftMs = time - Date.now()));
  }

  /** One at a time, as the providers have one person signed in. */
  prove(person: Person) {
    const proof = this.lastProof.then(() => this.providers.prove(this.api, 'vk', person));
    this.lastProof = proof;
    return proof;
  }

  async mailedCodeFor(email: string) {
    const { challenge } = (await this.api.post('/v1/login/email', { email })).body;
    const [code] = /^\d{6}$/m.exec((await this.mailbox.next(email, /sign-in code/)).text)!;
    return { challenge, code };
  }
}

/** A user who has every way in that lasts, all at once. */
export async function createAccount(stage: Stage, expiresAt: number) {
  const { api, mailbox } = stage;
  const [login, formerEmail, email, person] = [uniqueLogin(), uniqueEmail(), uniqueEmail(), newPerson()];
  await addExpiringUser(api, login, { expires_at: expiresAt });
  const edit = { email: formerEmail, emailVerified: true, roles: [ROLE] };
  const { uuid } = (await adminOf(api).edit(login, edit)).body;
  const token = await api.tokenOf(login);

  await api.patch(pathOf(login), token, { email });
  await api.post('/v1/email/verify', { token: (await mailbox.next(email, /Confirm/)).token });
  const undoLink = (await mailbox.next(formerEmail, /address was changed/)).token;
  await api.send('POST', '/v1/identities', { token, json: await stage.prove(person) });
  const passkey = await Passkey.at(api).addTo(api, token);
  const { secret, recoveryCodes } = await turnOnTotp(api, token, stage.now());
  await adminOf(api).edit(login, { roles: [ROLE, 'burrow:admin'] });

  const passFactor = async (firstStep: Reply, more = {}) =>
    (await answer(api, challengeIn(firstStep), recoveryCodes.pop()!, more)).body;
  const trusting = await passFactor(await api.signIn(login), { trustBrowser: true });
  const byProvider = await passFactor(await api.post('/v1/oauth/exchange', await stage.prove(person)));
  const byMail = await passFactor(
    await api.post('/v1/login/email/confirm', await stage.mailedCodeFor(email)),
  );
  const byPasskey = (await passkey.signIn(api)).body;

  const operator = new Surfer(api);
  const question = await operator.signIn(await operator.open('/ui/admin/sign-in'), login);
  await operator.submit(question, { code: recoveryCodes.pop()! });

  const app = await Application.add(api, { grantTypes: ALL_GRANTS, requiredRole: ROLE });
  const [device, approver] = [(await app.call('device', { scope: 'openid' })).body, new Surfer(api, token)];
  await approver.submit(await approver.open(`/ui/device?user_code=${device.user_code}`));

  return {
    ...{ login, uuid, email, person, token, passkey, secret, recoveryCodes, undoLink, app, expiresAt },
    otherToken: trusting.authToken as string,
    browserToken: trusting.browserToken as string,
    tokenByProvider: byProvider.authToken as string,
    tokenByMail: byMail.authToken as string,
    tokenByPasskey: byPasskey.authToken as string,
    consoleCookie: [...operator.jar].map((pair) => pair.join('=')).join('; '),
    passCookie: (await enter(api, '/ui/admin/sign-in', { token: ADMIN_TOKEN })).cookie,
    online: await app.tokensFor({ token }, { scope: 'openid' }),
    offline: await app.tokensFor({ token }),
    offlineByProvider: await app.tokensFor({ token: byProvider.authToken }),
    clientToken: (await app.ownToken()).body.access_token as string,
    deviceCode: device.device_code as string,
    resetLink: await mailbox.resetLink(api, { login, email }),
    mailedCode: await stage.mailedCodeFor(email),
  };
}

/** These last for a minute or five, so they are made last. */
export async function withFleetingWays({ api }: Stage, account: Awaited<ReturnType<typeof createAccount>>) {
  const code = await account.app.codeFor(account, { scope: 'openid' });
  return { ...account, code, challenge: challengeIn(await api.signIn(account.login)) };
}

export type Account = Awaited<ReturnType<typeof withFleetingWays>>;
