import { userPath } from '../../../ui/console-frame.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import { buttonLink, list, section, time } from '../../../ui/parts.js';
import type { Visit } from '../../../ui/visit.js';
import { timeOfEvent } from '../event-ids.js';
import type { EventRecord } from '../history.repository.js';
import { changeLines, staffLines, titleOf } from './event-words.js';

export const HISTORY_PAGE = '/admin/history';

const NAMELESS: NodeJS.Dict<string> = {
  anonymous: 'somebody who was not signed in',
  service: 'Burrow',
  command: 'a command',
  staff: 'a former member of staff',
};

function eventItem(title: Content, lines: Content[], byline: Content): Html {
  return markup`<li><div><p>${title}</p>${lines.map((line) => markup`<p class="detail">${line}</p>`)}<p class="quiet">${byline}</p></div></li>`;
}

function actorOf(visit: Visit, { actor, actor_kind, actor_name }: EventRecord): Content {
  if (actor_kind === 'user') return 'the user';
  const name = markup`<bdi>${actor_name ?? NAMELESS[actor_kind]}</bdi>`;
  if (actor === undefined) return name;
  return markup`${actor_kind === 'client' && 'the client '}<a href="${visit.href(HISTORY_PAGE, { actor })}">${name}</a>`;
}

function subjectOf(visit: Visit, { user, login }: EventRecord): Content {
  if (user === undefined) return undefined;
  return login === undefined
    ? markup` · <a href="${visit.href(HISTORY_PAGE, { user })}">a deleted user</a>`
    : markup` · <a href="${visit.href(userPath(login))}"><bdi>${login}</bdi></a>`;
}

/** @param namesUsers For a list that is about more than one. */
export function historyForStaff(visit: Visit, events: EventRecord[], namesUsers: boolean): Html {
  const items = events.map((event) =>
    eventItem(
      [titleOf(visit, event), namesUsers && subjectOf(visit, event)],
      [...changeLines(visit, event), ...staffLines(visit, event)],
      markup`${time(visit, timeOfEvent(event.id))}, by ${actorOf(visit, event)}${event.address && `, from ${event.address}`}`,
    ),
  );
  return list(items, 'Nothing is recorded.');
}

export function historyForUser(visit: Visit, events: EventRecord[]): Html {
  const items = events.map((event) => {
    const { actor_kind, address } = event;
    const byWhom = actor_kind === 'staff' ? 'history.by_staff' : 'history.at';
    const values = { time: time(visit, timeOfEvent(event.id)), address: address ?? '' };
    const byline = visit.sayWith(address ? 'history.from' : byWhom, values);
    return eventItem(titleOf(visit, event), changeLines(visit, event), byline);
  });
  return list(items, visit.say('history.empty'));
}

export function historySection(visit: Visit, events: EventRecord[]): Html {
  const all = buttonLink(visit.href('/account/history'), visit.say('history.all'));
  return section(visit.say('history.title'), visit.say('history.about'), [
    historyForUser(visit, events),
    events.length > 0 && markup`<div class="actions">${all}</div>`,
  ]);
}
