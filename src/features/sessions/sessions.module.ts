import { Module } from '@nestjs/common';
import { SessionsController, SessionsHandlers } from '../../api/generated/sessions.controller.js';
import { UsersModule } from '../users/users.module.js';
import { Authenticator } from './authenticator.js';
import { Cookies } from './cookies.js';
import { SessionRoutes } from './sessions.handlers.js';
import { SessionsRepository } from './sessions.repository.js';
import { SessionsService } from './sessions.service.js';
import { SignInService } from './sign-in.service.js';
import { SignOuts } from './sign-outs.js';
import { SignInSteps } from './steps.js';

const SHARED = [Authenticator, Cookies, SessionsService, SignInService, SignInSteps, SignOuts];

@Module({
  imports: [UsersModule],
  controllers: [SessionsController],
  providers: [...SHARED, SessionsRepository, { provide: SessionsHandlers, useClass: SessionRoutes }],
  exports: SHARED,
})
export class SessionsModule {}
