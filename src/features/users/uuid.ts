import { invalidField } from '../../platform/common/problem.js';

const CANONICAL = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const UUID = /^(?:urn:uuid:|\{)?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})\}?$/;

export const isUuid = (text: string): boolean => CANONICAL.test(text.toLowerCase());

/** In lower case with hyphens, however it was written. */
export function parseUuid(typed: string, field = 'uuid'): string {
  if (CANONICAL.test(typed)) return typed;
  const groups = UUID.exec(typed.trim().toLowerCase());
  if (groups === null)
    throw invalidField(field, 'must be a UUID, such as 123e4567-e89b-42d3-a456-426614174000');
  return groups.slice(1).join('-');
}
