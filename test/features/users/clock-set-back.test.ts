import { expectProblem, PASSWORD } from '../../support/api.js';
import { BEHIND_PROXY, CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { answer, challengeIn, turnOnTotp } from '../../support/factors.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { eventually, times } from '../../support/scratch.js';

const AHEAD_MS = 2 * 3_600_000;

let api: Service;
let mailbox: Mailbox;
beforeAll(async () => {
  mailbox = await new Mailbox().open();
  api = await startService({ ...CHEAP_HASHES, ...BEHIND_PROXY, ...mailbox.settings }, { withClock: true });
});

async function whileAhead<Result>(act: () => Promise<Result>, ms = AHEAD_MS) {
  await api.shiftClock(ms);
  const result = await act();
  await api.shiftClock(0);
  return result;
}

test.each([AHEAD_MS, 20 * 60_000, 45_000])('one wrong guess %i ms ahead holds nobody up', async (ms) => {
  const { login } = await api.newUser();
  await whileAhead(() => api.signIn(login, 'a wrong password'), ms);
  expect((await api.signIn(login)).status).toBe(200);
  await api.newUser();
});

test('a wait that began ahead does not last until then, and guesses are counted again', async () => {
  const { login } = await api.newUser();
  const guess = async () => {
    await times(10, () => api.signIn(login, 'a wrong password'));
    expectProblem(await api.signIn(login), 429, 'throttled');
  };
  await whileAhead(guess);
  expect((await api.signIn(login)).status).toBe(200);
  await guess();
});

test('nor does a wait for wrong codes', async () => {
  const { login, token } = await api.newUser();
  const { recoveryCodes } = await turnOnTotp(api, token);
  const tryCode = async (code: string) => answer(api, challengeIn(await api.signIn(login)), code);
  await whileAhead(async () => {
    await times(10, () => tryCode('a wrong code'));
    expectProblem(await tryCode(recoveryCodes[0]), 429, 'throttled');
  });
  expect((await tryCode(recoveryCodes[0])).status).toBe(200);
});

test('a sign-in from then does not stay recent', async () => {
  const { path, token } = await whileAhead(() => api.newUser());
  const change = await api.send('PUT', path, { token, json: { password: PASSWORD } });
  expectProblem(change, 403, 'reauthentication_required');
});

test('a mail that was put off then is sent', async () => {
  const email = uniqueEmail();
  await whileAhead(async () => {
    mailbox.onRecipient = () => Object.assign(new Error('Later'), { responseCode: 450 });
    await api.newUser({ email });
    await eventually(() => expect(api.log.map(({ msg }) => msg)).toContain('A task failed'));
  });
  mailbox.onRecipient = () => undefined;
  expect((await mailbox.next(email, /Confirm/)).token).not.toBe('');
});
