import { Module } from '@nestjs/common';
import { AdminController, AdminHandlers } from '../../api/generated/admin.controller.js';
import { HistoryModule } from '../history/history.module.js';
import { RecoveryModule } from '../recovery/recovery.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { SocialModule } from '../social/social.module.js';
import { UsersModule } from '../users/users.module.js';
import { AccountDates } from './account-dates.js';
import { AdminToken } from './admin-token.js';
import { AdminRoutes } from './admin.handlers.js';
import { AdminRepository } from './admin.repository.js';
import { AdminService } from './admin.service.js';
import { ProviderLinker } from './provider-linker.js';
import { SearchRepository } from './search.repository.js';
import { TokenSessions } from './token-sessions.js';
import { UserCreator } from './user-creator.js';
import { UserEditor } from './user-editor.js';
import { UserInspector } from './user-inspector.js';
import { UserLookup } from './user-lookup.js';
import { UserSearch } from './user-search.js';

const SHARED = [
  AdminService,
  AdminToken,
  ProviderLinker,
  TokenSessions,
  UserCreator,
  UserEditor,
  UserInspector,
  UserSearch,
];

@Module({
  imports: [HistoryModule, RecoveryModule, SessionsModule, SocialModule, UsersModule],
  controllers: [AdminController],
  providers: [
    ...SHARED,
    AdminRepository,
    AccountDates,
    SearchRepository,
    UserLookup,
    { provide: AdminHandlers, useClass: AdminRoutes },
  ],
  exports: SHARED,
})
export class AdminModule {}
