// What the OpenID Foundation's suite is told of Burrow, and what it is expected to find.

import { PASSWORD } from '../support/api.js';
import type { Application } from '../support/application.js';

export const ALIAS = 'burrow';

export const PLANS = [
  {
    name: 'oidcc-basic-certification-test-plan',
    variant: { server_metadata: 'discovery', client_registration: 'static_client' },
  },
  { name: 'oidcc-config-certification-test-plan' },
];

/** The suite wants every claim of the scope `profile`. */
export const PROFILE = {
  name: 'Ann Marie Lee',
  given_name: 'Ann',
  middle_name: 'Marie',
  family_name: 'Lee',
  nickname: 'Annie',
  profile: 'https://example.com/ann',
  picture: 'https://example.com/ann.png',
  website: 'https://example.com/',
  gender: 'female',
  birthdate: '1990-01-31',
  zoneinfo: 'Europe/London',
  locale: 'en-GB',
};

// These modules end with a page of Burrow's, which the suite keeps for a person to review.
const SIGN_IN_PAGES = ['oidcc-prompt-login', 'oidcc-max-age-1'];
const ERROR_PAGES = ['oidcc-ensure-registered-redirect-uri', 'oidcc-ensure-request-object-with-redirect-uri'];

const SKIPPED = { result: 'SKIPPED' };
const warning = (check: string) => ({ result: 'WARNING', warnings: [check] });

/** Every other module must pass. A warning is named by the checks that give it, so that a new one is noticed. */
export const EXCEPTIONS: Record<string, { result: string; warnings?: string[] }> = {
  ...Object.fromEntries([...SIGN_IN_PAGES, ...ERROR_PAGES].map((name) => [name, { result: 'REVIEW' }])),
  'oidcc-scope-email': warning('EnsureIdTokenDoesNotContainEmailForScopeEmail'),
  'oidcc-ensure-other-scope-order-succeeds': warning('EnsureIdTokenDoesNotContainEmailForScopeEmail'),
  'oidcc-ensure-request-with-acr-values-succeeds': warning('ValidateIdTokenACRClaimAgainstAcrValuesRequest'),
  'oidcc-claims-essential': warning('EnsureUserInfoContainsName'),
  'oidcc-scope-address': SKIPPED,
  'oidcc-scope-phone': SKIPPED,
  'oidcc-scope-all': SKIPPED,
  'oidcc-unsigned-request-object-supported-correctly-or-rejected-as-unsupported': SKIPPED,
};

/** The suite's browser keeps a copy of the page for a review, once the page has this text. */
const capture = (text: string) => ['wait', 'css', 'main', 10, text, 'update-image-placeholder-optional'];

function signInTasks(issuer: string, login: string, ...firstCommands: unknown[]) {
  return [
    {
      task: 'Sign in',
      match: `${issuer}/ui/sign-in*`,
      optional: true,
      commands: [
        ...firstCommands,
        ['text', 'name', 'login', login],
        ['text', 'name', 'password', PASSWORD],
        ['click', 'css', 'form[action$="/sign-in"] button'],
      ],
    },
    {
      task: 'Allow',
      match: `${issuer}/ui/authorize*`,
      optional: true,
      commands: [['click', 'css', 'form[action$="/consent"] button']],
    },
    {
      task: 'Return to the suite',
      match: `*/test/a/${ALIAS}/callback*`,
      commands: [['wait', 'id', 'submission_complete', 10]],
    },
  ];
}

export function configurationOf(issuer: string, login: string, clients: Application[]) {
  const [client, client2] = clients.map(({ id, secret }) => ({ client_id: id, client_secret: secret }));
  const browsing = (tasks: object[]) => ({ browser: [{ match: `${issuer}/ui/authorize*`, tasks }] });
  const atSignIn = browsing(signInTasks(issuer, login, capture('Password')));
  const atError = browsing([
    { task: 'See the error', commands: [capture('redirect_uri|request_not_supported')] },
  ]);
  return {
    alias: ALIAS,
    server: { discoveryUrl: `${issuer}/.well-known/openid-configuration`, login_hint: login },
    client,
    client2,
    client_secret_post: client,
    ...browsing(signInTasks(issuer, login)),
    override: Object.fromEntries([
      ...SIGN_IN_PAGES.map((name) => [name, atSignIn]),
      ...ERROR_PAGES.map((name) => [name, atError]),
    ]),
  };
}
