import { isDeepStrictEqual } from 'node:util';
import type { Model } from './linearizability.js';

/** What a reply shows of a user. `born` tells apart those who have held one login. */
export interface View {
  born: string;
  version: number;
  value?: string;
}

/** Tokens go by the id of the sign-in that got them. */
export type Request =
  | { kind: 'register'; born: string }
  | { kind: 'read' }
  | { kind: 'delete' }
  | { kind: 'patch'; value: string; ifMatch?: View; token?: string }
  | { kind: 'signIn'; token: string }
  | { kind: 'signOut' | 'checkToken'; token: string };

/** Versions go by the store's clock. After a write, `isNewer` holds until a reply has shown the new one. */
export type User = { view: View; isNewer: boolean; tokens: string[] } | null;

/** One user as a single machine would keep them: the statuses that are right, the next state, and whether it is shown. */
function perform(user: User, request: Request): [statuses: number[], next: User, isShown?: true] {
  const hasToken = 'token' in request && user?.tokens.includes(request.token!);
  switch (request.kind) {
    case 'register':
      return user
        ? [[400], user]
        : [[200], { view: { born: request.born, version: 0 }, isNewer: true, tokens: [] }];
    case 'read':
      return user ? [[200], user, true] : [[404], user];
    case 'delete':
      return [[user ? 200 : 404], null];
    case 'signIn':
      return user ? [[200], { ...user, tokens: [...user.tokens, request.token].sort() }] : [[403], user];
    case 'checkToken':
      return [[hasToken ? 200 : 401], user];
    case 'signOut':
      // Of two at once, both may be told that they have signed out.
      return hasToken
        ? [[204], { ...user!, tokens: user!.tokens.filter((token) => token !== request.token) }]
        : [[204, 401], user];
    case 'patch': {
      if (request.token && !hasToken) return [[401], user];
      if (!user) return [[404], user];
      if (request.ifMatch && (user.isNewer || !isDeepStrictEqual(request.ifMatch, user.view)))
        return [[412], user];
      const isNewer = user.isNewer || user.view.value !== request.value;
      return [[200], { ...user, view: { ...user.view, value: request.value }, isNewer }, true];
    }
  }
}

/** The user once this view has been shown, if it can be theirs. */
function show(user: NonNullable<User>, view: View | undefined): User | undefined {
  if (view === undefined) return undefined;
  const { version } = view;
  const fits = user.isNewer ? version > user.view.version : version === user.view.version;
  return fits && isDeepStrictEqual(view, { ...user.view, version })
    ? { ...user, view, isNewer: false }
    : undefined;
}

export const userModel: Model<User> = (user, { request, reply }) => {
  const [statuses, next, isShown] = perform(user, request);
  // Nobody holds the token of a sign-in whose answer was lost.
  if (reply === undefined) return request.kind === 'signIn' ? user : next;
  if (!statuses.includes(reply.status)) return undefined;
  return isShown ? show(next!, reply.view) : next;
};
