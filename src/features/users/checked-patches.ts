import { Injectable } from '@nestjs/common';
import { mergeJson } from '../../platform/common/json-text.js';
import { Problem } from '../../platform/common/problem.js';
import type { Expectation } from '../../platform/store/procedures.js';
import type { UserRecord } from '../../platform/store/records.js';
import { Refusal, Store } from '../../platform/store/store.js';
import { mpcrc32 } from '../../tarantool/index.js';
import { ProfileSchema } from './profile-schema.js';

interface Patching {
  key: string;
  patch: string | undefined;
  expect: Expectation | undefined;
  isByStaff: boolean;
}

type Write = (expect: Expectation | undefined) => Promise<UserRecord>;

/**
 * Holds the schema against the result of a patch. The store knows no schema, so the write is made only if the user
 * is still as they were checked, and is tried again if not.
 */
@Injectable()
export class CheckedPatches {
  /** A user's patches take turns in one copy, or each of many would fail once for every other. */
  private readonly lastInLine = new Map<string, Promise<unknown>>();

  constructor(
    private readonly schema: ProfileSchema,
    private readonly store: Store,
  ) {}

  apply(patching: Patching, write: Write): Promise<UserRecord> {
    const { key, patch, expect } = patching;
    if (patch === undefined || this.schema.root === undefined) return write(expect);
    // An outage fails the whole line at once, and not each after a wait of its own.
    const turn = (this.lastInLine.get(key) ?? Promise.resolve()).then(() =>
      this.insist({ ...patching, patch }, write),
    );
    const end = turn
      .catch(passOnlyOutage)
      .finally(() => this.lastInLine.get(key) === end && this.lastInLine.delete(key));
    end.catch(() => undefined);
    this.lastInLine.set(key, end);
    return turn;
  }

  private async insist(
    { key, patch, expect, isByStaff }: Patching & { patch: string },
    write: Write,
  ): Promise<UserRecord> {
    for (;;) {
      const { profile, revision } = await this.store.read('get_user_by_login', mpcrc32(key), { key });
      if (expect?.revisions?.includes(revision) === false) throw new Refusal('revision_mismatch', '');
      const merged = patch === 'null' ? '{}' : mergeJson(profile, patch);
      if (!isByStaff) this.schema.checkReadOnly(profile, merged);
      this.schema.check(merged);
      try {
        return await write({ ...expect, revisions: [revision] });
      } catch (error) {
        if (!(error instanceof Refusal && error.code === 'revision_mismatch')) throw error;
      }
    }
  }
}

function passOnlyOutage(error: unknown): void {
  if (error instanceof Problem && error.status === 503)
    throw new Problem('unavailable', 'The store cannot be reached', { cause: error });
}
