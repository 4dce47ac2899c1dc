// Users can change their profile, so what gives them a right belongs in the metadata.

import { Cell } from '../../rows/entry.js';
import { simplify } from '../../rows/names.js';
import { booleanOf } from '../values.js';
import { findWithin } from './nested.js';
import { isRightName } from './suspects.js';
import type { Target } from './target.js';
import { METADATA } from './targets.js';

const YES_OR_NO =
  /^(is|has|can)(?!.*id$)|(admin|administrator|staff|superuser|moderator|premium|verified|approved)$/;

/** As text, a table's `f` or `0` would be true to most programs. */
export function asRight(name: string, inMetadata: Target): Target {
  if (!YES_OR_NO.test(simplify(name))) return inMetadata;
  return {
    ...inMetadata,
    read(cell, reading) {
      const value = cell.json.startsWith('"') ? booleanOf(cell.text.trim()) : undefined;
      inMetadata.read(value === undefined ? cell : new Cell(name, String(value), true), reading);
    },
  };
}

/** A value with a right anywhere inside it goes into the metadata whole. */
export function unlessRight(name: string, inProfile: Target, inMetadata: Target): Target {
  if (isRightName(name)) return asRight(name, inMetadata);
  return {
    ...inProfile,
    read(cell, reading) {
      const hasRight =
        /^\s*[[{]/.test(cell.text) && findWithin(cell, ({ name }) => isRightName(name)) !== undefined;
      if (hasRight) reading.note(`${JSON.stringify(name)} goes into the ${METADATA} where it holds rights`);
      (hasRight ? inMetadata : inProfile).read(cell, reading);
    },
  };
}
