export type { AsyncOptions } from './async-options.js';
export { BurrowAuthenticator } from './authenticator.js';
export { BurrowModule } from './burrow.module.js';
export { CurrentUser, Public, Roles } from './decorators.js';
export { ExtensionModule, InjectRepository, repositoryToken } from './extension.module.js';
export { BurrowGuard } from './guard.js';
export type { BurrowOptions } from './options.js';
export type { Principal } from './principal.js';
export { BurrowRefusal } from './refusal.js';
export {
  InjectSpace,
  InjectTarantool,
  spaceToken,
  TarantoolModule,
  type TarantoolOptions,
  tarantoolToken,
} from './tarantool.module.js';
