import { Module } from '@nestjs/common';
import { PasswordlessController, PasswordlessHandlers } from '../../api/generated/passwordless.controller.js';
import { FactorsModule } from '../factors/factors.module.js';
import { MailSender } from '../mail/mail-sender.js';
import { MailModule } from '../mail/mail.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { UsersModule } from '../users/users.module.js';
import { MailedCodes } from './mailed-codes.js';
import { MailedCodesRepository } from './mailed-codes.repository.js';
import { PasskeyChallenges } from './passkey-challenges.js';
import { PasskeySignIn } from './passkey-sign-in.js';
import { PasskeysRepository } from './passkeys.repository.js';
import { PasskeysService } from './passkeys.service.js';
import { PasswordlessRoutes } from './passwordless.handlers.js';

const SHARED = [MailedCodes, PasskeySignIn, PasskeysService];

@Module({
  imports: [FactorsModule, MailModule, SessionsModule, UsersModule],
  controllers: [PasswordlessController],
  providers: [
    ...SHARED,
    MailedCodesRepository,
    PasskeysRepository,
    PasskeyChallenges,
    { provide: PasswordlessHandlers, useClass: PasswordlessRoutes },
  ],
  exports: SHARED,
})
export class PasswordlessModule {
  constructor(codes: MailedCodes, sender: MailSender) {
    sender.addSecretTo('sign_in_code', ({ owner, details }) => codes.issue(owner, details.challenge ?? ''));
  }
}
