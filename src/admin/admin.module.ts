import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { AdminController, AdminHandlers } from '../api/generated/admin.controller.js';
import { readOrCreateSecret } from '../config/secrets.js';
import { SETTINGS, type Settings } from '../config/settings.js';
import { AdminToken } from './admin-token.js';
import { AdminRoutes } from './admin.handlers.js';

@Module({
  controllers: [AdminController],
  providers: [
    { provide: AdminHandlers, useClass: AdminRoutes },
    {
      provide: AdminToken,
      inject: [SETTINGS],
      useFactory: ({ adminToken, dataDir }: Settings) =>
        new AdminToken(adminToken ?? readOrCreateSecret(join(dataDir, 'admin-token'))),
    },
  ],
  exports: [AdminToken],
})
export class AdminModule {}
