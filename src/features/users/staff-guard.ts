import { Injectable } from '@nestjs/common';
import { isStaff } from '../../platform/common/staff-roles.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { staffOnly } from './problems.js';

/** Keeps lesser staff from raising their rights. The store checks the same in the write, which closes the gap. */
@Injectable()
export class StaffGuard {
  constructor(private readonly events: Events) {}

  /** @param newRoles That the change would give the user. */
  check(actor: Actor, user: { login: string; roles?: string[] | null }, newRoles?: string[]): void {
    if (!actor.isLimited || !(isStaff(user.roles) || isStaff(newRoles))) return;
    this.events.emit('change.denied', actor, { login: user.login });
    throw staffOnly();
  }
}
