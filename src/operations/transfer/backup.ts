import { ClientsRepository } from '../../features/openid/clients/clients.repository.js';
import { OPENID_KEY, SecretsRepository } from '../../platform/secrets/secrets.repository.js';
import type { Store } from '../../platform/store/store.js';
import { BackupEncoder } from './backup-format.js';
import type { DumpedUser } from './transfer.repository.js';

export async function* backupText(pages: AsyncIterable<DumpedUser[]>, store: Store): AsyncGenerator<string> {
  const encoder = new BackupEncoder();
  yield encoder.header();
  // The keys after the clients, as they are there before any client is.
  const { clients } = await new ClientsRepository(store).list(OPENID_KEY, {});
  const signing_keys = await new SecretsRepository(store).getSigningKeys(OPENID_KEY, {});
  if (signing_keys) yield encoder.lines([{ signing_keys }, ...clients.map((client) => ({ client }))]);
  for await (const users of pages) yield encoder.lines(users.map((user) => ({ user })));
  yield encoder.trailer();
}
