declare module 'oidc-provider/lib/helpers/als.js' {
  import type { AsyncLocalStorage } from 'node:async_hooks';

  const requestStorage: AsyncLocalStorage<unknown>;
  export default requestStorage;
}
