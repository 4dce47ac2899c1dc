import { Module } from '@nestjs/common';
import { UsersController, UsersHandlers } from '../../api/generated/users.controller.js';
import { PasswordHasher } from '../../platform/passwords/password-hasher.js';
import { RegistrationPolicy } from './registration-policy.js';
import { FactorPolicy } from './factor-policy.js';
import { GuessesRepository } from './guesses.repository.js';
import { KnownNames } from './known-names.js';
import { LoginFollower } from './login-follower.js';
import { LoginsRepository } from './logins.repository.js';
import { PasswordCheck } from './password-check.js';
import { Reauthentication } from './reauthentication.js';
import { RegistrationService } from './registration.service.js';
import { StaffGuard } from './staff-guard.js';
import { UnconfirmedAddresses } from './unconfirmed-addresses.js';
import { UserUpdates } from './user-updates.js';
import { UserRoutes } from './users.handlers.js';
import { UsersRepository } from './users.repository.js';
import { UsersService } from './users.service.js';

const SHARED = [
  RegistrationPolicy,
  FactorPolicy,
  KnownNames,
  LoginFollower,
  PasswordCheck,
  PasswordHasher,
  Reauthentication,
  RegistrationService,
  StaffGuard,
  UnconfirmedAddresses,
  UsersRepository,
  UsersService,
  UserUpdates,
];

@Module({
  controllers: [UsersController],
  providers: [
    ...SHARED,
    GuessesRepository,
    LoginsRepository,
    { provide: UsersHandlers, useClass: UserRoutes },
  ],
  exports: SHARED,
})
export class UsersModule {}
