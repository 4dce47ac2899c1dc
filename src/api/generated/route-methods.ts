// Generated from openapi.yaml by `make generate`. Do not edit.

import type { INestApplication } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { ApiRequest } from '../access.js';
import { AdminController } from './admin.controller.js';
import { ApplicationsController } from './applications.controller.js';
import { FactorsController } from './factors.controller.js';
import { MailController } from './mail.controller.js';
import { PasswordlessController } from './passwordless.controller.js';
import { ServiceController } from './service.controller.js';
import { SessionsController } from './sessions.controller.js';
import { SocialController } from './social.controller.js';
import { UsersController } from './users.controller.js';
import { WebhooksController } from './webhooks.controller.js';

type RouteMethod = (request: ApiRequest, reply: FastifyReply) => Promise<void>;

export function routeMethodsOf(app: INestApplication): NodeJS.Dict<RouteMethod> {
  const admin = app.get(AdminController);
  const applications = app.get(ApplicationsController);
  const factors = app.get(FactorsController);
  const mail = app.get(MailController);
  const passwordless = app.get(PasswordlessController);
  const service = app.get(ServiceController);
  const sessions = app.get(SessionsController);
  const social = app.get(SocialController);
  const users = app.get(UsersController);
  const webhooks = app.get(WebhooksController);
  return {
    'POST /register': users.register.bind(users),
    'POST /login': sessions.signIn.bind(sessions),
    'GET /:login': users.getUser.bind(users),
    'PUT /:login': users.changePassword.bind(users),
    'PATCH /:login': users.patchUser.bind(users),
    'DELETE /:login': users.deleteUser.bind(users),
    'GET /v1/session': sessions.getSession.bind(sessions),
    'DELETE /v1/session': sessions.signOut.bind(sessions),
    'GET /v1/sessions': sessions.listSessions.bind(sessions),
    'DELETE /v1/sessions/:id': sessions.endSession.bind(sessions),
    'POST /v1/login/factor': factors.answerChallenge.bind(factors),
    'GET /v1/factors': factors.listFactors.bind(factors),
    'POST /v1/factors/totp': factors.beginTotp.bind(factors),
    'DELETE /v1/factors/totp': factors.disableTotp.bind(factors),
    'POST /v1/factors/totp/confirm': factors.confirmTotp.bind(factors),
    'POST /v1/factors/recovery-codes': factors.renewRecoveryCodes.bind(factors),
    'DELETE /v1/factors/browsers/:id': factors.forgetBrowser.bind(factors),
    'POST /v1/passkeys/options': passwordless.getCreationOptions.bind(passwordless),
    'GET /v1/passkeys': passwordless.listPasskeys.bind(passwordless),
    'POST /v1/passkeys': passwordless.addPasskey.bind(passwordless),
    'PATCH /v1/passkeys/:id': passwordless.renamePasskey.bind(passwordless),
    'DELETE /v1/passkeys/:id': passwordless.removePasskey.bind(passwordless),
    'DELETE /v1/password': passwordless.removePassword.bind(passwordless),
    'POST /v1/login/passkey/options': passwordless.getRequestOptions.bind(passwordless),
    'POST /v1/login/passkey': passwordless.signInWithPasskey.bind(passwordless),
    'POST /v1/login/email': passwordless.requestMailedCode.bind(passwordless),
    'POST /v1/login/email/confirm': passwordless.confirmMailedCode.bind(passwordless),
    'POST /v1/email/verify': mail.verifyEmail.bind(mail),
    'POST /v1/email/revert': mail.revertEmail.bind(mail),
    'POST /v1/email/resend': mail.resendVerification.bind(mail),
    'POST /v1/password/forgot': mail.requestReset.bind(mail),
    'POST /v1/password/reset': mail.resetPassword.bind(mail),
    'GET /v1/oauth/providers': social.listProviders.bind(social),
    'GET /v1/oauth/:provider/start': social.startOauth.bind(social),
    'GET /v1/oauth/:provider/callback': social.finishOauth.bind(social),
    'POST /v1/oauth/:provider/callback': social.relayOauth.bind(social),
    'POST /v1/oauth/exchange': social.exchangeCode.bind(social),
    'GET /v1/identities': social.listIdentities.bind(social),
    'POST /v1/identities': social.linkIdentity.bind(social),
    'DELETE /v1/identities/:provider': social.unlinkIdentity.bind(social),
    'GET /v1/admin/users': admin.listUsers.bind(admin),
    'POST /v1/admin/users': admin.createUser.bind(admin),
    'GET /v1/admin/users/:login': admin.inspectUser.bind(admin),
    'PATCH /v1/admin/users/:login': admin.editUser.bind(admin),
    'POST /v1/admin/users/:login/invite': admin.inviteUser.bind(admin),
    'DELETE /v1/admin/users/:login/identities/:provider': admin.unlinkUserIdentity.bind(admin),
    'DELETE /v1/admin/users/:login/factors': admin.removeUserFactors.bind(admin),
    'POST /v1/admin/users/:login/disable': admin.disableUser.bind(admin),
    'POST /v1/admin/users/:login/enable': admin.enableUser.bind(admin),
    'POST /v1/admin/users/:login/unlock': admin.unlockUser.bind(admin),
    'DELETE /v1/admin/users/:login/sessions': admin.endUserSessions.bind(admin),
    'POST /v1/admin/users/:login/reset-link': admin.makeResetLink.bind(admin),
    'GET /v1/grants': applications.listGrants.bind(applications),
    'DELETE /v1/grants/:clientId': applications.withdrawGrant.bind(applications),
    'GET /v1/admin/clients': applications.listClients.bind(applications),
    'POST /v1/admin/clients': applications.createClient.bind(applications),
    'GET /v1/admin/clients/:clientId': applications.getClient.bind(applications),
    'PATCH /v1/admin/clients/:clientId': applications.editClient.bind(applications),
    'DELETE /v1/admin/clients/:clientId': applications.deleteClient.bind(applications),
    'POST /v1/admin/clients/:clientId/secret': applications.renewClientSecret.bind(applications),
    'POST /v1/admin/lookup': admin.lookUpUsers.bind(admin),
    'GET /v1/admin/webhooks': webhooks.listWebhooks.bind(webhooks),
    'DELETE /v1/admin/webhooks/:name': webhooks.removeWebhook.bind(webhooks),
    'POST /v1/admin/webhooks/:name/retry': webhooks.retryWebhook.bind(webhooks),
    'POST /v1/admin/webhooks/:name/resume': webhooks.resumeWebhook.bind(webhooks),
    'GET /v1/admin/stats': admin.getStats.bind(admin),
    'GET /health/live': service.checkLiveness.bind(service),
    'GET /health/ready': service.checkReadiness.bind(service),
    'GET /metrics': service.getMetrics.bind(service),
    'GET /openapi.yaml': service.getSpecification.bind(service),
  };
}
