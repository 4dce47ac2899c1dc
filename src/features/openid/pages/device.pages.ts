import { Injectable } from '@nestjs/common';
import { UserGate } from '../../sessions/pages/user-gate.js';
import { Devices } from '../devices.js';
import type { SignedInUser } from '../../users/caller.js';
import { Problem } from '../../../platform/common/problem.js';
import { markup } from '../../../ui/html.js';
import { RedirectError, type Handler, type PageRouter } from '../../../ui/router.js';
import { form } from '../../../ui/form.js';
import { named } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { consentPage } from './views.js';

const MAX_TYPED_LENGTH = 40;

const codeIn = (visit: Visit): string | undefined => visit.optional('user_code')?.slice(0, MAX_TYPED_LENGTH);

/** Where a user enters the code that a device shows. They are always asked, as anyone may have sent them the link. */
@Injectable()
export class DevicePages {
  constructor(
    private readonly devices: Devices,
    private readonly gate: UserGate,
  ) {}

  addTo(open: PageRouter<undefined>): void {
    const router = open.behind<SignedInUser>({ admit: (visit) => this.admit(visit) });
    const show: Handler<SignedInUser> = (visit, caller) => this.show(visit, caller);
    const isAllowed = (visit: Visit): boolean => !visit.form.has('decline');
    router.repeatableForm('/device', show, (visit) =>
      visit.redirectTo('/device', { user_code: codeIn(visit) }),
    );
    router.form(
      '/device/consent',
      show,
      (visit, caller) => this.devices.decide(caller, codeIn(visit) ?? '', isAllowed(visit), visit.origin),
      (visit) => visit.redirectTo(isAllowed(visit) ? '/device/allowed' : '/device/declined'),
    );
    for (const outcome of ['allowed', 'declined'])
      open.get(`/device/${outcome}`, (visit) => ({
        title: visit.say(`device.${outcome}`),
        body: markup`<p>${visit.say('device.done')}</p>`,
      }));
  }

  private async admit(visit: Visit): Promise<SignedInUser> {
    const found = await this.gate.optional.admit(visit);
    if (found?.kind === 'user') return found;
    const return_to = visit.urlOf(`/device?user_code=${encodeURIComponent(codeIn(visit) ?? '')}`);
    throw new RedirectError(visit.redirectTo('/sign-in', { return_to }));
  }

  private async show(visit: Visit, caller: SignedInUser): Promise<Page> {
    const typed = codeIn(visit);
    const { failure } = visit;
    try {
      if (failure?.problem.errors) throw failure.problem;
      if (typed === undefined) return codePage(visit, typed);
      const { userCode, device, client } = await this.devices.open(
        caller,
        typed,
        visit.origin,
        Boolean(failure),
      );
      const warning = visit.sayWith('device.warning', { code: named(userCode.replace(/.{4}/, '$&-')) });
      const hidden = { user_code: userCode };
      return consentPage(visit, {
        caller,
        client,
        requested: device,
        action: '/device/consent',
        hidden,
        warning,
      });
    } catch (problem) {
      if (!(problem instanceof Problem) || problem.status >= 500) throw problem;
      visit.failure = { problem, path: '/device' };
      return codePage(visit, typed);
    }
  }
}

function codePage(visit: Visit, value: string | undefined): Page {
  const field = {
    name: 'user_code',
    label: visit.say('label.code'),
    value,
    autocomplete: 'one-time-code',
    takesFocus: true,
  };
  return {
    title: visit.say('device.title'),
    body: markup`<p>${visit.say('device.text')}</p>
${form(visit, { action: '/device', button: visit.say('application.continue'), fields: [field] })}`,
  };
}
