// The fields for adding a user and for editing one.

import { STAFF_ROLES } from '../../../platform/common/staff-roles.js';
import { userPath } from '../../../ui/console-frame.js';
import { type Field, form } from '../../../ui/form.js';
import { markup } from '../../../ui/html.js';
import { links, newPasswordField } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { registrationFields } from '../../users/pages/profile-form.js';
import type { UserRecord } from '../../users/user-record.js';
import { dayOf } from './confirmations.js';

const LOGIN: Field = { name: 'login', label: 'Login' };
const EMAIL: Field = {
  name: 'email',
  label: 'E-mail address',
  noun: 'The address',
  type: 'email',
  isOptional: true,
  answersFor: ['email_taken'],
};
const EXPIRY: Field = {
  name: 'expiresAt',
  label: 'Expires on',
  noun: 'The expiry',
  type: 'date',
  isOptional: true,
  hint: 'The account is disabled from the start of that day, in UTC.',
};

function rolesField({ staff }: Visit): Field {
  const ofStaff = staff?.may('staff.change') ? ` These open the console: ${STAFF_ROLES.join(', ')}.` : '';
  return { name: 'roles', label: 'Roles', isOptional: true, hint: `With commas between.${ofStaff}` };
}

/** An invited user may fill the required ones in, so the browser demands none. */
function profileFields(visit: Visit): Field[] {
  if (visit.site.schema.fields === undefined) return [{ name: 'name', label: 'Name', isOptional: true }];
  return registrationFields(visit).map((field) => {
    const isRequired = !(field.isOptional ?? field.type === 'checkbox');
    const hint = [field.hint, isRequired && 'Required, unless you mail an invitation.']
      .filter(Boolean)
      .join(' ');
    return { ...field, isOptional: true, hint: hint || undefined };
  });
}

export function newUserPage(visit: Visit): Page {
  const fields: Field[] = [
    LOGIN,
    EMAIL,
    ...profileFields(visit),
    rolesField(visit),
    EXPIRY,
    {
      name: 'language',
      label: 'Language of mail',
      isOptional: true,
      hint: visit.site.languages.offered.join(', '),
    },
    { name: 'invite', label: 'Mail an invitation', type: 'checkbox', value: 'on' },
    { ...newPasswordField(visit, 'Password'), isOptional: true, hint: 'Only without an invitation.' },
  ];
  return {
    title: 'Add a user',
    body: markup`${form(visit, { action: '/admin/new', button: 'Add the user', fields })}${links([visit.href('/admin'), 'Cancel'])}`,
  };
}

export function storedFieldsOf(visit: Visit, user: UserRecord): Field[] {
  const asJson = (name: string, noun: string, value: string): Field => ({
    name,
    label: `${noun}, as JSON`,
    noun,
    type: 'lines',
    isOptional: true,
    value,
  });
  const fields: Field[] = [
    { ...LOGIN, value: user.login },
    { ...EMAIL, value: user.email ?? '' },
    {
      name: 'emailVerified',
      label: 'The address is verified',
      type: 'checkbox',
      value: user.email_verified ? 'on' : '',
    },
    { ...rolesField(visit), value: user.roles?.join(', ') },
    { ...EXPIRY, value: dayOf(user.expires_at) },
    asJson('profile', 'Profile', user.profile),
    asJson('metadata', 'Metadata', user.metadata ?? '{}'),
  ];
  return fields.map((field) => ({ ...field, isStored: true }));
}

const VOUCHING: Field = {
  name: 'vouches',
  label: 'If I change the address, the new one is verified too',
  type: 'checkbox',
  hint: 'Otherwise it gets a link.',
};
const GIVING_UP: Field = { name: 'givesUp', label: 'Take my own rights away', type: 'checkbox' };

export function editPage(visit: Visit, user: UserRecord): Page {
  const isWarned = visit.failure?.problem.errors?.some(({ field }) => field === GIVING_UP.name);
  const fields = storedFieldsOf(visit, user).flatMap((field) => {
    if (field.name === 'emailVerified' && user.email_verified) return [field, VOUCHING];
    return field.name === 'expiresAt' && isWarned ? [field, { ...GIVING_UP, noun: 'This' }] : [field];
  });
  const own = {
    action: `${userPath(visit.parameter('login'))}/edit`,
    button: 'Save',
    fields,
    hidden: { uuid: user.uuid },
  };
  return {
    title: 'Edit a user',
    body: markup`${form(visit, own)}${links([visit.href(userPath(user.login)), 'Cancel'])}`,
  };
}
