import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PATHS } from '../src/features/openid/vocabulary.js';
import { Burrow, tokenOf } from './burrow.js';
import { compare } from './compare.js';
import { onJvm, postForm, Realm, type Tokens } from './keycloak.js';
import { forUsers, postJson } from './rivals.js';
import { baselineBin } from './servers.js';
import { overHttp, type Request, type Traffic } from './wrk.js';

const USERS = 200;
const SECONDS = 2;
const CALLBACK = 'https://app.example.com/callback';

interface Provider {
  url: string;
  paths: Record<'token' | 'introspection', string>;
  client: { client_id: string; client_secret: string };
  signIn(number: number): Promise<Tokens>;
}

async function providerOf({ server: { address: url }, directory }: Burrow): Promise<Provider> {
  const authorization = `Bearer ${readFileSync(join(directory, 'data/admin-token'), 'utf8').trim()}`;
  const grantTypes = ['authorization_code', 'refresh_token', 'client_credentials'];
  const fields = { name: 'bench', redirectUris: [CALLBACK], grantTypes, skipConsent: true };
  const added = await postJson(`${url}/v1/admin/clients`, fields, { authorization });
  const { clientId, clientSecret } = (await added.json()) as { clientId: string; clientSecret: string };
  const client = { client_id: clientId, client_secret: clientSecret };
  const query = new URLSearchParams({
    client_id: clientId,
    response_type: 'code',
    scope: 'openid profile email offline_access',
  });
  const signIn = async (number: number): Promise<Tokens> => {
    const { headers } = await fetch(`${url}${PATHS.authorization}?${query.toString()}`, {
      headers: { cookie: `burrow_session=${tokenOf(number)}` },
      redirect: 'manual',
    });
    const code = new URL(headers.get('location') ?? '').searchParams.get('code') ?? '';
    return postForm(url + PATHS.token, { ...client, grant_type: 'authorization_code', code });
  };
  return { url, paths: PATHS, client, signIn };
}

/** @param isRotating Whether a refresh token works once. A round then needs new ones, as it ends with some in flight. */
async function trafficOf(provider: Provider, isRotating: boolean): Promise<Record<string, Traffic>> {
  const { url, paths, client } = provider;
  const post = (path: string, fields: Record<string, string>): Request => ({
    method: 'POST',
    path,
    body: new URLSearchParams({ ...client, ...fields }).toString(),
  });
  const withTokens = (toRequest: (tokens: Tokens) => Request): Promise<() => Request[]> =>
    forUsers(USERS, async (number) => toRequest(await provider.signIn(number)));
  const refreshes = (): Promise<() => Request[]> =>
    withTokens(({ refresh_token }) => post(paths.token, { grant_type: 'refresh_token', refresh_token }));
  return {
    Introspections: {
      url,
      expected: '"active":true',
      requests: await withTokens(({ access_token }) => post(paths.introspection, { token: access_token })),
    },
    'Client-credentials grants': {
      url,
      expected: '"access_token"',
      requests: () => [post(paths.token, { grant_type: 'client_credentials' })],
    },
    Refreshes: {
      url,
      expected: '"id_token"',
      requests: isRotating ? async () => (await refreshes())() : await refreshes(),
    },
  };
}

async function trafficOfBuild(bin?: string): Promise<Record<string, Traffic>> {
  const burrow = await (await Burrow.embedded([], bin)).addUsers(USERS);
  return trafficOf(await providerOf(burrow), true);
}

export async function benchmarkOpenId(): Promise<void> {
  const own = await trafficOfBuild();
  const bin = baselineBin();
  const baseline = bin === undefined ? undefined : await trafficOfBuild(bin);
  const realm = await Realm.create(USERS);
  const rival = realm && (await trafficOf(realm, false));
  for (const [work, traffic] of Object.entries(own)) {
    const contenders = [overHttp('Burrow', traffic)];
    if (baseline?.[work]) contenders.push(overHttp('the baseline', baseline[work]));
    if (rival?.[work]) contenders.push(onJvm('Keycloak', rival[work]));
    await compare(work, contenders, SECONDS);
  }
}

export async function benchmarkReadsAfterOpenId(): Promise<void> {
  const start = async (): Promise<Burrow> => (await Burrow.embedded()).addUsers(10_000);
  const [used, unused] = [await start(), await start()];
  const provider = await providerOf(used);
  for (let number = 0; number < USERS; number++) await provider.signIn(number);
  await compare(
    'Token-checked reads',
    [overHttp('after OpenID requests', used.reads()), overHttp('with no client', unused.reads())],
    SECONDS,
  );
}
