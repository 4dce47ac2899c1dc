import { Module } from '@nestjs/common';
import { SessionsController, SessionsHandlers } from '../../api/generated/sessions.controller.js';
import { provideRepository } from '../../platform/store/repository.js';
import { TasksModule } from '../../platform/tasks/tasks.module.js';
import { UsersModule } from '../users/users.module.js';
import { Cookies } from './cookies.js';
import { Door } from './door.js';
import { SessionRoutes } from './sessions.handlers.js';
import { SessionsRepository } from './sessions.repository.js';
import { SessionsService } from './sessions.service.js';
import { SignOuts } from './sign-outs.js';

@Module({
  imports: [TasksModule, UsersModule],
  controllers: [SessionsController],
  providers: [
    Cookies,
    Door,
    provideRepository(SessionsRepository),
    SessionsService,
    SignOuts,
    { provide: SessionsHandlers, useClass: SessionRoutes },
  ],
  exports: [Cookies, Door, SessionsService, SignOuts],
})
export class SessionsModule {}
