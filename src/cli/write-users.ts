import { devNull } from 'node:os';
import type { Settings } from '../platform/config/settings.js';
import { writeOutputFile } from '../operations/transfer/output-file.js';
import { Keyring } from '../platform/secrets/keyring.js';
import { StoredSecrets } from '../platform/secrets/stored-secrets.js';
import { refuseUnfinishedRestore } from '../platform/store/status.repository.js';
import type { Store } from '../platform/store/store.js';
import type { OnProgress } from '../operations/transfer/walk-users.js';
import { audited } from './audited.js';
import { createProgress } from './progress.js';
import { requireStore, withStore } from './with-store.js';

const JOBS = {
  backup: { doing: 'Backing up', done: 'Backed up' },
  export: { doing: 'Exporting', done: 'Exported' },
};

/** Streams what `encode` makes of every user into a file, or in a dry run into none. */
export async function writeUsers(
  job: keyof typeof JOBS,
  file: string | undefined,
  settings: Settings,
  encode: (store: Store, onProgress: OnProgress) => AsyncIterable<string>,
): Promise<void> {
  // Opening would make an empty store, whose file would then replace a good one.
  requireStore(settings);
  await audited(settings, job, file === undefined ? `a dry run of the ${job}` : `the ${job} to ${file}`, () =>
    withStore(settings, async ({ store }) => {
      await refuseUnfinishedRestore(store);
      const show = createProgress();
      let total = 0;
      const text = encode(store, (users, share) => {
        total = users;
        show(() => `${JOBS[job].doing}: ${Math.floor(share * 100)}%, ${users} users`);
      });
      await writeOutputFile(file ?? devNull, text);
      console.error(`${file === undefined ? 'Dry run: would write' : JOBS[job].done} ${total} users`);
      if (file !== undefined) await remindOfKey(job, store, settings);
      return `${total} users`;
    }),
  );
}

/** The file is whole by now, so an outage must not make the command fail. */
async function remindOfKey(job: keyof typeof JOBS, store: Store, settings: Settings): Promise<void> {
  const keyring = new Keyring(settings);
  const census = await new StoredSecrets(store, keyring).takeCensus().catch(() => undefined);
  const secrets = [
    census?.totpByKey.size && 'TOTP secrets',
    job === 'backup' && census?.signingKeyId && 'signing keys',
  ];
  if (secrets.some(Boolean))
    console.error(
      `Its ${secrets.filter(Boolean).join(' and ')} need the key in ${keyring.source}. Keep a copy of that, apart from this file.`,
    );
}
