import type { TotpEnrolment } from '../../../api/generated/replies.js';
import { type Html, markup } from '../../../ui/html.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { form } from '../../../ui/form.js';
import { codeField, links } from '../../../ui/parts.js';

const QUIET_ZONE = 4;

/** Black on white in a dark theme too, since some scanners read nothing else. */
async function qrCode(text: string, label: string): Promise<Html> {
  const { encode } = await import('uqr');
  const { size, data } = encode(text, { border: QUIET_ZONE, ecc: 'M' });
  const squares = data.flatMap((row, y) => row.flatMap((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : [])));
  return markup`<svg class="qr" viewBox="0 0 ${size} ${size}" role="img" aria-label="${label}" shape-rendering="crispEdges"><path fill="#fff" d="M0 0h${size}v${size}H0z"/><path d="${squares}"/></svg>`;
}

export async function enrolmentPage(visit: Visit, { secret, uri }: TotpEnrolment): Promise<Page> {
  const hidden = { return_to: visit.returnTo() };
  return {
    title: visit.say('totp.set_up_title'),
    body: markup`<p>${visit.say('totp.scan')}</p>
${await qrCode(uri, visit.say('totp.qr'))}
<p class="secret"><code>${secret.replace(/.{4}(?=.)/g, '$& ')}</code></p>
${form(visit, { action: '/account/totp', button: visit.say('totp.turn_on'), fields: [{ ...codeField(visit), hint: visit.say('totp.confirm_hint') }], hidden })}
${links([uri, visit.say('totp.open_app')], [visit.href('/account/security', hidden), visit.say('security.back')])}`,
  };
}

export function recoveryCodesPage(visit: Visit, codes: string[] | undefined, onward: string): Page {
  if (codes === undefined)
    return {
      title: visit.say('recovery.title'),
      body: markup`<p>${visit.say('notice.shown_already')}</p>
<a class="button" href="${onward}">${visit.say('application.continue')}</a>`,
    };
  return {
    title: visit.say('recovery.title'),
    body: markup`<p>${visit.say('recovery.keep')}</p>
<p class="secret">${codes.map((code) => markup`<code>${code}</code><br>`)}</p>
<a class="button" href="${onward}">${visit.say('recovery.kept')}</a>`,
  };
}
