import { type INestApplication, Module } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { ConsoleSignInPages } from '../features/admin/pages/console-sign-in.pages.js';
import { RegistrationPages } from '../features/users/pages/registration.pages.js';
import { AccountPages } from '../features/users/pages/account.pages.js';
import { ClientPages } from '../features/openid/pages/client.pages.js';
import { ConsolePages } from '../features/admin/pages/console.pages.js';
import { EditingPages } from '../features/admin/pages/editing.pages.js';
import { UserPages } from '../features/admin/pages/user.pages.js';
import { HistoryPages } from '../features/history/pages/history.pages.js';
import { ConsoleGate } from '../features/admin/pages/console-gate.js';
import { WebhookPages } from '../features/webhooks/pages/webhook.pages.js';
import { SignInPages } from '../features/sessions/pages/sign-in.pages.js';
import { LinkPages } from '../features/recovery/pages/link.pages.js';
import { MailedCodePages } from '../features/passwordless/pages/mailed-code.pages.js';
import { AuthorizationPages } from '../features/openid/pages/authorization.pages.js';
import { CarriedRequests } from '../features/openid/pages/carried-requests.js';
import { DevicePages } from '../features/openid/pages/device.pages.js';
import { EndSessionPages } from '../features/openid/pages/end-session.pages.js';
import { ProviderPages } from '../features/social/pages/provider.pages.js';
import { SecondStepPages } from '../features/factors/pages/second-step.pages.js';
import { SecurityPages } from '../features/factors/pages/security.pages.js';
import { DeepLinkPages } from '../features/sessions/pages/deep-link.pages.js';
import { UnconfirmedPages } from '../features/sessions/pages/unconfirmed.pages.js';
import { UserGate } from '../features/sessions/pages/user-gate.js';
import { Problem } from '../platform/common/problem.js';
import { addAssets } from '../ui/assets.js';
import { Drafts } from '../ui/drafts.js';
import { FormPosts } from '../ui/form-posts.js';
import { FormsRepository } from '../ui/forms.repository.js';
import { OPEN_GATE, PageRouter } from '../ui/router.js';
import { Site } from '../ui/site.js';

const PAGES = [
  AccountPages,
  AuthorizationPages,
  ClientPages,
  ConsolePages,
  ConsoleSignInPages,
  DeepLinkPages,
  DevicePages,
  EditingPages,
  EndSessionPages,
  HistoryPages,
  LinkPages,
  MailedCodePages,
  ProviderPages,
  RegistrationPages,
  SecurityPages,
  SignInPages,
  UnconfirmedPages,
  UserPages,
  WebhookPages,
];

@Module({
  providers: [
    ...PAGES,
    CarriedRequests,
    ConsoleGate,
    Drafts,
    FormPosts,
    FormsRepository,
    SecondStepPages,
    Site,
    UserGate,
  ],
})
export class PagesModule {}

/** Everything under /ui. */
export function addPages(server: FastifyInstance, app: INestApplication): void {
  const site = app.get(Site);
  site.assetVersion = addAssets(server, site.config);
  const router = new PageRouter(server, site, OPEN_GATE, app.get(FormPosts), app.get(Drafts));
  for (const type of PAGES) app.get<{ addTo(router: PageRouter<undefined>): void }>(type).addTo(router);

  for (const url of ['/', '/ui']) server.get(url, (_request, reply) => reply.redirect(`${site.root}/`));
  const noSuchPage = (): Promise<never> => Promise.reject(new Problem('not_found', 'There is no such page'));
  router.get('/*', noSuchPage);
  router.relayPosts('/*', noSuchPage);
}
