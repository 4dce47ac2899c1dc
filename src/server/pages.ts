import { Injectable } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { Config } from '../platform/config/config.js';
import { Events } from '../platform/events/events.js';
import { Problem } from '../platform/common/problem.js';
import { PublicUrl } from '../platform/config/public-url.js';
import { RelyingParty } from '../platform/config/relying-party.js';
import { Cookies } from '../features/sessions/cookies.js';
import { ReturnUrls } from '../features/social/return-urls.js';
import { ProfileSchema } from '../features/users/profile-schema.js';
import { Languages } from '../platform/languages/languages.js';
import { AccountPages } from '../features/users/pages/account.pages.js';
import { addAssets } from '../ui/assets.js';
import { ClientPages } from '../features/openid/pages/client.pages.js';
import { ConsolePages } from '../features/admin/pages/console.pages.js';
import { EditingPages } from '../features/admin/pages/editing.pages.js';
import { OperatorGate } from '../features/admin/pages/operator-gate.js';
import { WebhookPages } from '../features/webhooks/pages/webhook.pages.js';
import { EntrancePages } from '../features/sessions/pages/sign-in.pages.js';
import { LinkPages } from '../features/recovery/pages/link.pages.js';
import { MailedCodePages } from '../features/passwordless/pages/mailed-code.pages.js';
import { AuthorizationPages } from '../features/openid/pages/authorization.pages.js';
import { DevicePages } from '../features/openid/pages/device.pages.js';
import { EndSessionPages } from '../features/openid/pages/end-session.pages.js';
import { ProviderPages } from '../features/social/pages/provider.pages.js';
import { OPEN_GATE, PageRouter } from '../ui/router.js';
import { SecondStepPages } from '../features/factors/pages/second-step.pages.js';
import { SecurityPages } from '../features/factors/pages/security.pages.js';
import { UserGate } from '../features/sessions/pages/user-gate.js';
import { fieldsOfSchema, membersOfSchema } from '../features/users/schema-fields.js';

/** Everything under /ui, each part behind its gate. */
@Injectable()
export class Pages {
  constructor(
    private readonly entrance: EntrancePages,
    private readonly secondStep: SecondStepPages,
    private readonly mailedCode: MailedCodePages,
    private readonly security: SecurityPages,
    private readonly links: LinkPages,
    private readonly account: AccountPages,
    private readonly providers: ProviderPages,
    private readonly console: ConsolePages,
    private readonly clients: ClientPages,
    private readonly webhooks: WebhookPages,
    private readonly authorization: AuthorizationPages,
    private readonly device: DevicePages,
    private readonly endSession: EndSessionPages,
    private readonly userGate: UserGate,
    private readonly operatorGate: OperatorGate,
    private readonly cookies: Cookies,
    private readonly publicUrl: PublicUrl,
    private readonly relyingParty: RelyingParty,
    private readonly returnUrls: ReturnUrls,
    private readonly languages: Languages,
    private readonly editing: EditingPages,
    private readonly schema: ProfileSchema,
    private readonly events: Events,
    private readonly config: Config,
  ) {}

  addTo(server: FastifyInstance): void {
    const { config, cookies, languages, publicUrl, relyingParty, returnUrls } = this;
    const root = this.publicUrl.pathOf('/ui');
    const open = new PageRouter(
      server,
      {
        config,
        cookies,
        languages,
        publicUrl,
        relyingParty,
        returnUrls,
        profileFields: this.schema.root && fieldsOfSchema(this.schema.root),
        profileMembers: membersOfSchema(this.schema.root),
        root,
        assetVersion: addAssets(server, config),
      },
      this.events,
      OPEN_GATE,
    );
    this.entrance.addTo(open);
    for (const entrance of [this.entrance, this.operatorGate]) this.secondStep.addTo(open, entrance);
    if (config.get('emailSignIn')) this.mailedCode.addTo(open, this.entrance);
    this.links.addTo(open);
    this.operatorGate.addTo(open);
    this.account.addTo(open.behind(this.userGate));
    this.security.addTo(open.behind(this.userGate));
    this.providers.addTo(open.behind(this.userGate));
    for (const pages of [this.authorization, this.device, this.endSession])
      pages.addTo(open.behind(this.userGate.ajar));
    for (const pages of [this.console, this.editing, this.clients, this.webhooks])
      pages.addTo(open.behind(this.operatorGate));

    // For a proxy that cannot encode a URL: the whole query is where to return.
    server.get('/ui/continue', ({ url }, reply) => {
      const query = new URLSearchParams({ return_to: url.replace(/^[^?]*\??/, '') });
      return reply.redirect(`${root}/sign-in?${query.toString()}`);
    });
    for (const url of ['/', '/ui']) server.get(url, (_request, reply) => reply.redirect(`${root}/`));
    open.get('/', async (visit) =>
      visit.redirectTo((await this.userGate.find(visit)) ? '/account' : '/sign-in'),
    );
    open.get('/*', () => {
      throw new Problem('not_found', 'There is no such page');
    });
  }
}
