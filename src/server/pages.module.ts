import { Module } from '@nestjs/common';
import { AdminModule } from '../features/admin/admin.module.js';
import { FactorsModule } from '../features/factors/factors.module.js';
import { OpenIdModule } from '../features/openid/openid.module.js';
import { PasswordlessModule } from '../features/passwordless/passwordless.module.js';
import { RecoveryModule } from '../features/recovery/recovery.module.js';
import { SessionsModule } from '../features/sessions/sessions.module.js';
import { SocialModule } from '../features/social/social.module.js';
import { UsersModule } from '../features/users/users.module.js';
import { WebhooksModule } from '../features/webhooks/webhooks.module.js';
import { AccountPages } from '../features/users/pages/account.pages.js';
import { ClientPages } from '../features/openid/pages/client.pages.js';
import { ConsolePages } from '../features/admin/pages/console.pages.js';
import { EditingPages } from '../features/admin/pages/editing.pages.js';
import { OperatorGate } from '../features/admin/pages/operator-gate.js';
import { WebhookPages } from '../features/webhooks/pages/webhook.pages.js';
import { EntrancePages } from '../features/sessions/pages/sign-in.pages.js';
import { LinkPages } from '../features/recovery/pages/link.pages.js';
import { MailedCodePages } from '../features/passwordless/pages/mailed-code.pages.js';
import { AuthorizationPages } from '../features/openid/pages/authorization.pages.js';
import { CarriedRequests } from '../features/openid/pages/carried-requests.js';
import { DevicePages } from '../features/openid/pages/device.pages.js';
import { EndSessionPages } from '../features/openid/pages/end-session.pages.js';
import { Pages } from './pages.js';
import { ProviderPages } from '../features/social/pages/provider.pages.js';
import { SecondStepPages } from '../features/factors/pages/second-step.pages.js';
import { SecurityPages } from '../features/factors/pages/security.pages.js';
import { UserGate } from '../features/sessions/pages/user-gate.js';

@Module({
  imports: [
    AdminModule,
    FactorsModule,
    OpenIdModule,
    PasswordlessModule,
    RecoveryModule,
    SessionsModule,
    SocialModule,
    UsersModule,
    WebhooksModule,
  ],
  providers: [
    AccountPages,
    AuthorizationPages,
    CarriedRequests,
    ClientPages,
    ConsolePages,
    DevicePages,
    EditingPages,
    EndSessionPages,
    EntrancePages,
    LinkPages,
    MailedCodePages,
    OperatorGate,
    Pages,
    ProviderPages,
    SecondStepPages,
    SecurityPages,
    UserGate,
    WebhookPages,
  ],
})
export class UiModule {}
