import { hash } from 'node:crypto';
import { PASSWORD } from './api.js';
import { callByKey, connectAsService } from './backends.js';
import type { Service } from './burrow.js';

/** As the import does, without the time that its command takes to start. */
export async function addExpiringUser(api: Service, login: string, dates: object) {
  const client = await connectAsService(api);
  const { result } = await callByKey(client, 'import_user', {
    key: login,
    login,
    uuid: crypto.randomUUID(),
    password_hash: hash('md5', PASSWORD),
    email_verified: false,
    profile: '{}',
    created_at: Date.now(),
    updated_at: Date.now(),
    holdings: [],
    ...dates,
  });
  await client.close();
  expect(result).toBe(true);
}
