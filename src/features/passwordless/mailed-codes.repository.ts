import type { Stamped } from '../../platform/claims/claims.repository.js';
import { type ByToken, type Key, Repository } from '../../platform/store/repository.js';
import type { Expiring } from '../sessions/sessions.repository.js';
import type { MayMail, UserRecord } from '../users/user-record.js';

type Code = ByToken & { code_hash: string };

export class MailedCodesRepository extends Repository {
  readonly request = this.write<Stamped & Expiring & MayMail & { language?: string }>('request_mailed_code');
  readonly issue = this.writeAt<Code>('issue_mailed_code');
  /** Gives the user if the code is right. */
  readonly use = this.write<Key & Code & { attempt: string; network: string }, { user?: UserRecord }>(
    'use_mailed_code',
  );
}
