import { SetMetadata } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';

/** openapi.yaml says what each rule allows. */
export type AccessRule = 'public' | 'session' | 'owner' | 'admin';

export const ACCESS_RULE = Symbol('access rule');

export const Access = (rule: AccessRule): MethodDecorator => SetMetadata(ACCESS_RULE, rule);

export type ApiRequest = FastifyRequest<{ Params: NodeJS.Dict<string>; Body: Buffer | undefined }>;
