// Generated from openapi.yaml by `make generate`. Do not edit.

import type { INestApplication } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { ApiRequest } from '../access.js';
import { AdminController } from './admin.controller.js';
import { MailController } from './mail.controller.js';
import { ServiceController } from './service.controller.js';
import { SessionsController } from './sessions.controller.js';
import { SocialController } from './social.controller.js';
import { UsersController } from './users.controller.js';

type RouteMethod = (request: ApiRequest, reply: FastifyReply) => Promise<void>;

export function routeMethodsOf(app: INestApplication): NodeJS.Dict<RouteMethod> {
  const admin = app.get(AdminController);
  const mail = app.get(MailController);
  const service = app.get(ServiceController);
  const sessions = app.get(SessionsController);
  const social = app.get(SocialController);
  const users = app.get(UsersController);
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
    'POST /v1/email/verify': mail.verifyEmail.bind(mail),
    'POST /v1/email/resend': mail.resendVerification.bind(mail),
    'POST /v1/password/forgot': mail.requestReset.bind(mail),
    'POST /v1/password/reset': mail.resetPassword.bind(mail),
    'GET /v1/oauth/providers': social.listProviders.bind(social),
    'GET /v1/oauth/:provider/start': social.startOauth.bind(social),
    'GET /v1/oauth/:provider/callback': social.finishOauth.bind(social),
    'POST /v1/oauth/exchange': social.exchangeCode.bind(social),
    'GET /v1/identities': social.listIdentities.bind(social),
    'POST /v1/identities': social.linkIdentity.bind(social),
    'DELETE /v1/identities/:provider': social.unlinkIdentity.bind(social),
    'GET /v1/admin/users': admin.listUsers.bind(admin),
    'GET /v1/admin/users/:login': admin.inspectUser.bind(admin),
    'POST /v1/admin/users/:login/disable': admin.disableUser.bind(admin),
    'POST /v1/admin/users/:login/enable': admin.enableUser.bind(admin),
    'POST /v1/admin/users/:login/unlock': admin.unlockUser.bind(admin),
    'DELETE /v1/admin/users/:login/sessions': admin.endUserSessions.bind(admin),
    'POST /v1/admin/users/:login/reset-link': admin.makeResetLink.bind(admin),
    'GET /v1/admin/stats': admin.getStats.bind(admin),
    'GET /health/live': service.checkLiveness.bind(service),
    'GET /health/ready': service.checkReadiness.bind(service),
    'GET /metrics': service.getMetrics.bind(service),
    'GET /openapi.yaml': service.getSpecification.bind(service),
  };
}
