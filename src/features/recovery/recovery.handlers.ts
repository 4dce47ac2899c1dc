import { Injectable } from '@nestjs/common';
import { type ApiRequest, originOf } from '../../api/access.js';
import type { MailHandlers } from '../../api/generated/mail.controller.js';
import type { EmailVerification, PasswordReset, ResetRequest } from '../../api/generated/requests.js';
import { signedInUserOf } from '../users/caller.js';
import { RecoveryService } from './recovery.service.js';
import { VerificationService } from './verification.service.js';
import { invalidField } from '../../platform/common/problem.js';
import { parseEmail } from '../users/email.js';
import { parseLogin } from '../users/login.js';

@Injectable()
export class RecoveryRoutes implements MailHandlers {
  constructor(
    private readonly verification: VerificationService,
    private readonly recovery: RecoveryService,
  ) {}

  async verifyEmail({ token }: EmailVerification, request: ApiRequest): Promise<void> {
    await this.verification.verify(token, originOf(request));
  }

  revertEmail({ token }: EmailVerification, request: ApiRequest): Promise<void> {
    return this.recovery.revertEmail(token, originOf(request));
  }

  resendVerification(request: ApiRequest): Promise<void> {
    return this.verification.resend(signedInUserOf(request).user, originOf(request));
  }

  requestReset({ login, email }: ResetRequest, request: ApiRequest): Promise<void> {
    if ((typeof login === 'string') === (typeof email === 'string'))
      throw invalidField('login', 'or email is required, but not both');
    const names =
      typeof login === 'string' ? { login: parseLogin(login) } : { email: parseEmail(email ?? '') };
    return this.recovery.requestReset(names, originOf(request));
  }

  async resetPassword(body: PasswordReset, request: ApiRequest): Promise<void> {
    await this.recovery.reset(body, originOf(request));
  }
}
