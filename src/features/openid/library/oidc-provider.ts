// The library's public entry point, and the two things that it needs on Node 20. Neither is needed from Node 24 on.

import requestStorage from 'oidc-provider/lib/helpers/als.js';

// As it loads, it prints that it does not support Node 20. It works there, and the line would break the JSON log.
const { warn } = console;
console.warn = () => undefined;
export const { errors, interactionPolicy, Provider } = await import('oidc-provider').finally(
  () => (console.warn = warn),
);

let requestsUnderWay = 0;

/** The library's `AsyncLocalStorage` turns on promise hooks, which would slow every other request for good. */
export async function withPromiseHooks(handle: () => Promise<void>): Promise<void> {
  requestsUnderWay++;
  try {
    await handle();
  } finally {
    if (--requestsUnderWay === 0) requestStorage.disable();
  }
}
