import { Module } from '@nestjs/common';
import { UsersController, UsersHandlers } from '../api/generated/users.controller.js';
import { PasswordHasher } from '../passwords/password-hasher.js';
import { UserRoutes } from './users.handlers.js';
import { UsersRepository } from './users.repository.js';
import { UsersService } from './users.service.js';

@Module({
  controllers: [UsersController],
  providers: [
    PasswordHasher,
    UsersRepository,
    UsersService,
    { provide: UsersHandlers, useClass: UserRoutes },
  ],
  exports: [PasswordHasher, UsersRepository],
})
export class UsersModule {}
