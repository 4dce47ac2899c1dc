// A user as the API gave them, which a script has sent back with its changes.

import type { UserEdit } from '../../api/generated/requests.js';
import { JsonText } from '../../platform/common/json-text.js';
import { invalidField } from '../../platform/common/problem.js';
import type { UserRecord } from '../users/user-record.js';
import { listedUser } from '../users/user-reply.js';

const textOf = (value: unknown): string => (value instanceof JsonText ? value.text : JSON.stringify(value));

function refuseFixedMembers({ uuid, disabled, language }: UserEdit, user: UserRecord): void {
  if (uuid !== undefined && uuid.toLowerCase() !== user.uuid)
    throw invalidField('uuid', "is not this user's, and cannot be changed");
  if (disabled !== undefined && disabled !== (user.disabled === true))
    throw invalidField(
      'disabled',
      `is not changed here; post to this user's /${disabled ? 'disable' : 'enable'}`,
    );
  if (language !== undefined && language !== (user.language ?? null))
    throw invalidField('language', 'is the one that the user last used, and cannot be changed');
}

/** Written again, an address would be mailed or vouched for anew, and a null in the profile would remove its field. */
export function changesIn(edit: UserEdit, user: UserRecord): UserEdit {
  refuseFixedMembers(edit, user);
  if (edit.uuid === undefined) return edit;
  const shown = listedUser(user);
  const changed = <Name extends keyof UserEdit & keyof typeof shown>(
    name: Name,
  ): UserEdit[Name] | undefined => (textOf(edit[name]) === textOf(shown[name]) ? undefined : edit[name]);
  const email = changed('email');
  return {
    login: changed('login'),
    email,
    emailVerified: email === undefined ? changed('emailVerified') : edit.emailVerified,
    profile: changed('profile'),
    roles: changed('roles'),
    metadata: changed('metadata'),
    expiresAt: changed('expiresAt'),
  };
}
