import { Module } from '@nestjs/common';
import { UsersController, UsersHandlers } from '../../api/generated/users.controller.js';
import { ClaimsModule } from '../../platform/claims/claims.module.js';
import { LimitsModule } from '../../platform/limits/limits.module.js';
import { PasswordHasher } from '../../platform/passwords/password-hasher.js';
import { provideRepository } from '../../platform/store/repository.js';
import { TasksModule } from '../../platform/tasks/tasks.module.js';
import { Admission } from './admission.js';
import { FactorPolicy } from './factor-policy.js';
import { GuessesRepository } from './guesses.repository.js';
import { KnownNames } from './known-names.js';
import { PasswordCheck } from './password-check.js';
import { Reauthentication } from './reauthentication.js';
import { Registrar } from './registrar.js';
import { UserUpdates } from './user-updates.js';
import { UserRoutes } from './users.handlers.js';
import { UsersRepository } from './users.repository.js';
import { UsersService } from './users.service.js';

const SHARED = [
  Admission,
  FactorPolicy,
  KnownNames,
  PasswordCheck,
  PasswordHasher,
  Reauthentication,
  Registrar,
  provideRepository(UsersRepository),
  UsersService,
  UserUpdates,
];

@Module({
  imports: [ClaimsModule, LimitsModule, TasksModule],
  controllers: [UsersController],
  providers: [
    ...SHARED,
    provideRepository(GuessesRepository),
    { provide: UsersHandlers, useClass: UserRoutes },
  ],
  exports: SHARED,
})
export class UsersModule {}
