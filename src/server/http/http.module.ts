import { Global, Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { AdminModule } from '../../features/admin/admin.module.js';
import { AccessGate } from '../../api/access.js';
import { ServiceController, ServiceHandlers } from '../../api/generated/service.controller.js';
import { ExtensionModule } from '../../features/extension/extension.module.js';
import { FactorsModule } from '../../features/factors/factors.module.js';
import { HistoryModule } from '../../features/history/history.module.js';
import { OpenIdModule } from '../../features/openid/openid.module.js';
import { PasswordlessModule } from '../../features/passwordless/passwordless.module.js';
import { UsersModule } from '../../features/users/users.module.js';
import { RecoveryModule } from '../../features/recovery/recovery.module.js';
import { SessionsModule } from '../../features/sessions/sessions.module.js';
import { SocialModule } from '../../features/social/social.module.js';
import { WebhooksModule } from '../../features/webhooks/webhooks.module.js';
import { AccessRules } from './access-rules.js';
import { Metrics } from './metrics.js';
import { OpenIdRoutes } from './openid-routes.js';
import { ServiceRoutes } from './service.handlers.js';

const FEATURES = [
  AdminModule,
  ExtensionModule,
  FactorsModule,
  HistoryModule,
  OpenIdModule,
  PasswordlessModule,
  RecoveryModule,
  SessionsModule,
  SocialModule,
  UsersModule,
  WebhooksModule,
];

@Global()
@Module({
  imports: [DiscoveryModule, ...FEATURES],
  controllers: [ServiceController],
  providers: [
    Metrics,
    OpenIdRoutes,
    { provide: AccessGate, useClass: AccessRules },
    { provide: ServiceHandlers, useClass: ServiceRoutes },
  ],
  exports: [AccessGate, ...FEATURES],
})
export class HttpModule {}
