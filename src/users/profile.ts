import { depthOf, type JsonText } from '../common/json-text.js';
import { invalidField } from '../common/problem.js';

const MAX_BYTES = 16 * 1024;
const MAX_DEPTH = 16;

/** A merge is never deeper than its deeper input. Its size is the store's to check, where the merge happens. */
export function checkProfilePatch(patch: JsonText): void {
  if (depthOf(patch) > MAX_DEPTH)
    throw invalidField('profile', `must be nested at most ${MAX_DEPTH} levels deep`);
}

export function checkProfile(profile: JsonText): void {
  const bytes = Buffer.byteLength(profile.text);
  if (bytes > MAX_BYTES) throw invalidField('profile', `has ${bytes} bytes; the limit is ${MAX_BYTES}`);
  checkProfilePatch(profile);
}
