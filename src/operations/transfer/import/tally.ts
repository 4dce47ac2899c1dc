import { PROVIDER_HOLDING } from '../rows/row.js';
import type { ImportedUser } from './parse-row.js';

const MAX_REMARKS = 100;

/** What an import has done, and what an operator should know of the users that it brought. */
export class Tally {
  imported = 0;
  present = 0;
  refused = 0;
  private readonly remarks = new Map<string, number>();

  constructor(private readonly isDryRun = false) {}

  get summary(): string {
    return `${this.imported} ${this.isDryRun ? 'would be imported' : 'imported'}, ${this.present} already there, ${this.refused} refused`;
  }

  get details(): string[] {
    return Array.from(this.remarks, ([remark, count]) => `${remark}: ${count}`).sort();
  }

  addLeftOut(what: string): void {
    this.remark(`Left out, as ${what}`);
  }

  addImported(user: ImportedUser): void {
    this.imported++;
    const { password, passwordHash, holdings, account, email } = user;
    const hasWayIn =
      (password ?? passwordHash ?? account.passkeys) !== undefined ||
      holdings.some(({ name }) => name.startsWith(PROVIDER_HOLDING));
    if (user.disabled) this.remark(user.disabledUntil ? 'Disabled until a date' : 'Disabled');
    else if (user.expiresAt) this.remark('Enabled until a date');
    if (!hasWayIn)
      this.remark(
        email
          ? 'With no password or provider, so they must reset by their address'
          : 'With no way to sign in: no password, provider or address',
      );
    if (user.totpSecret !== undefined) this.remark('With an authenticator app, and no recovery codes yet');
    if (user.hasLostFactor) this.remark('Had a second factor that cannot be carried over');
    for (const provider of new Set(user.lostLinks))
      this.remark(`Lost a link to ${provider}, which is not configured as a provider`);
  }

  private remark(text: string): void {
    const count = this.remarks.get(text) ?? 0;
    if (count > 0 || this.remarks.size < MAX_REMARKS) this.remarks.set(text, count + 1);
  }
}
