// These are what oidc-provider's entry point exports. It warns on Node 20, where they work, so they are imported directly.

declare module 'oidc-provider/lib/provider.js' {
  export { Provider } from 'oidc-provider';
}

declare module 'oidc-provider/lib/helpers/errors.js' {
  import type { errors } from 'oidc-provider';

  const all: typeof errors;
  export = all;
}

declare module 'oidc-provider/lib/helpers/interaction_policy/index.js' {
  import type { interactionPolicy } from 'oidc-provider';

  const all: typeof interactionPolicy;
  export = all;
}
