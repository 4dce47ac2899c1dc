import { type BackupDecoder, type BackupHeader, type BackupSummary, entryOfLine } from '../backup-format.js';
import type { DumpedUser, RestoredUser, SpaceSize } from '../transfer.repository.js';
import { hasInvitationToRole, KINDS_LEFT_OUT, type LeftOut, withoutAccess } from './access.js';
import { type ChangesToRepeat, type Fate, fateIn, withStandingRepeated } from './later-changes.js';
import { asDeleted, describeLosses, NameHolders, wasDeleted, withoutNames } from './names.js';
import { RestoreSize } from './size.js';

/** What a restore will write, from a reading of the whole file. */
export class RestorePlan {
  readonly leftOut: LeftOut = { sessions: 0, families: 0, tokens: 0, mails: 0, recoveryCodes: 0 };
  /** Of each kind, how many are mailed in place of what is left out. */
  readonly notices = new Map<string, number>();
  /** The logins of those with a role, whose invitation is not mailed again. */
  readonly uninvited: string[] = [];
  /** Of the changes since the backup, those that make a difference to it. */
  readonly repeated = { deleted: 0, disabled: 0, enabled: 0 };
  private readonly holders = new NameHolders();
  private readonly size = new RestoreSize();

  private constructor(
    readonly header: BackupHeader,
    readonly summary: BackupSummary,
    readonly keepsSessions: boolean,
    readonly changes: ChangesToRepeat,
  ) {}

  /** @param verified An earlier reading of the same file, which has found it whole. */
  static async of(
    decoder: BackupDecoder,
    verified: { header: BackupHeader; summary: BackupSummary },
    keepsSessions: boolean,
    changes?: ChangesToRepeat,
  ): Promise<RestorePlan> {
    const plan = new RestorePlan(verified.header, verified.summary, keepsSessions, changes);
    let line = 0;
    for await (const text of decoder.entryLines()) {
      const entry = entryOfLine(text);
      if ('user' in entry) plan.note(entry.user, ++line);
      else plan.size.addRow(entry.row);
    }
    return plan;
  }

  get spaces(): Record<string, SpaceSize> {
    return this.size.spaces;
  }

  get takenAway(): number {
    return this.repeated.deleted + this.repeated.disabled;
  }

  fateOf(dumped: DumpedUser): Fate {
    return fateIn(this.changes, dumped);
  }

  /** @param line The user's place among the users, from 1. No user, if they were deleted since. */
  userFor(dumped: DumpedUser, line: number): { user?: RestoredUser; warning?: string } {
    const fate = this.fateOf(dumped);
    if (fate.deletion) return {};
    const current = withStandingRepeated(dumped, fate);
    const kept = this.keepsSessions && !fate.wasSignedOut ? current : withoutAccess(current, Date.now()).user;
    const lost = this.holders.lostBy(dumped, line);
    if (lost.length === 0) return { user: kept };
    const user = withoutNames(kept, lost);
    const passed = `${describeLosses(dumped, lost)} of ${JSON.stringify(dumped.login)} passed to another user during the backup`;
    if (!wasDeleted(dumped, lost)) return { user, warning: passed };
    return {
      user: asDeleted(user),
      warning: `${passed}, so that account had been deleted. It is restored disabled, as ${JSON.stringify(user.login)}`,
    };
  }

  private note(asBackedUp: DumpedUser, line: number): void {
    const fate = this.fateOf(asBackedUp);
    if (fate.deletion) {
      this.repeated.deleted++;
      return;
    }
    const dumped = withStandingRepeated(asBackedUp, fate);
    if (dumped !== asBackedUp && fate.ban) this.repeated[dumped.disabled ? 'disabled' : 'enabled']++;
    this.holders.note(dumped, line);
    if (this.keepsSessions) {
      this.size.add(dumped);
      return;
    }
    const { user, leftOut } = withoutAccess(dumped, Date.now());
    this.size.add(user);
    if (hasInvitationToRole(dumped, Date.now())) this.uninvited.push(dumped.login);
    for (const kind of KINDS_LEFT_OUT) this.leftOut[kind] += leftOut[kind];
    for (const { template } of (user.email && user.notices) || [])
      this.notices.set(template, (this.notices.get(template) ?? 0) + 1);
  }
}
