import { BackupEncoder } from '../../src/operations/transfer/backup-format.js';
import { fileWith } from './scratch.js';

export function madeUpUser(key: string, fields: object = {}): any {
  return {
    key,
    login: key,
    uuid: crypto.randomUUID(),
    password_hash: null,
    email: null,
    password_version: 1,
    email_verified: false,
    profile: '{}',
    created_at: 1,
    updated_at: 1,
    version: 1,
    ...fields,
  };
}

export const madeUpUsers = (count: number, fieldsOf: (n: number) => object = () => ({})) =>
  Array.from({ length: count }, (_, n) => madeUpUser(`u${n}`, fieldsOf(n)));

export const holding = (name: string, claim: string) => ({
  name,
  claim,
  stamp: crypto.randomUUID(),
  created_at: 1,
});

/** Gives the file's path. */
export function backupOf(users: any[]) {
  const encoder = new BackupEncoder();
  const lines = encoder.header() + encoder.lines(users.map((user) => ({ user })));
  return fileWith(lines + encoder.trailer(), 'backup');
}
