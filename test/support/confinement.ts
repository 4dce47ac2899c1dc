import { readFileSync } from 'node:fs';

/** Goes by the mount that `scripts/confine.mjs` makes, since a variable may be left over in somebody's shell. */
export function requireConfinement() {
  if (!/^burrow-confined \/run /m.test(readFileSync('/proc/self/mounts', 'utf8')))
    throw new Error(
      'Run this through "make test-faults" or "make test-conformance", which give it a network and mounts of its own',
    );
}
