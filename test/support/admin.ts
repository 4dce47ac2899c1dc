import { type Api, pathOf } from './api.js';
import { ADMIN_TOKEN } from './burrow.js';

/** What a list has beside the user, for one who was only made. */
export const UNTOUCHED = {
  disabled: false,
  disabledReason: null,
  disabledUntil: null,
  expiresAt: null,
  lastSignInAt: null,
};

/** The admin API of one service. */
export function adminOf(api: Api) {
  const send = (method: string, path: string, json?: unknown) =>
    api.send(method, `/v1/admin/users${path}`, { token: ADMIN_TOKEN, json });
  return {
    send,
    create: (json: object) => send('POST', '', json),
    edit: (login: string, json: object) => send('PATCH', pathOf(login), json),
    inspect: async (login: string) => (await send('GET', pathOf(login))).body,
    blockers: async (login: string) => (await send('GET', pathOf(login))).body.blockers,
    events: async (filter: Record<string, string>): Promise<any[]> =>
      (await api.get(`/v1/admin/events?${new URLSearchParams(filter)}`, ADMIN_TOKEN)).body.items,
    async list(filter: Record<string, string>) {
      const logins: string[] = [];
      for (let cursor = ''; ;) {
        const { body } = await send('GET', `?${new URLSearchParams({ ...filter, cursor })}`);
        logins.push(...body.items.map(({ login }: any) => login));
        if ((cursor = body.nextCursor) === null) return logins;
      }
    },
  };
}
