import { Module } from '@nestjs/common';
import { ExtensionController, ExtensionHandlers } from '../../api/generated/extension.controller.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { UsersModule } from '../users/users.module.js';
import { ExtensionRoutes } from './extension.handlers.js';
import { ExtensionRepository } from './extension.repository.js';
import { ExtensionService } from './extension.service.js';

@Module({
  imports: [SessionsModule, UsersModule],
  controllers: [ExtensionController],
  providers: [
    ExtensionRepository,
    ExtensionService,
    { provide: ExtensionHandlers, useClass: ExtensionRoutes },
  ],
})
export class ExtensionModule {}
