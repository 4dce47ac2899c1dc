import { Injectable } from '@nestjs/common';
import type { ApiRequest } from '../../api/access.js';
import type { HistoryHandlers } from '../../api/generated/history.controller.js';
import type { EventPage } from '../../api/generated/replies.js';
import type { ListEventsParameters, ListOwnEventsParameters } from '../../api/generated/requests.js';
import { signedInUserOf } from '../users/caller.js';
import { eventReply } from './event-reply.js';
import { type EventPageRecords, HistoryService } from './history.service.js';

function pageReply({ events, nextCursor, missingShards }: EventPageRecords): EventPage {
  const gaps = missingShards.length > 0 && { incomplete: true, missingShards };
  return { items: events.map(eventReply), nextCursor, ...gaps };
}

@Injectable()
export class HistoryRoutes implements HistoryHandlers {
  constructor(private readonly history: HistoryService) {}

  listEvents(filter: ListEventsParameters): Promise<EventPage> {
    return this.history.list(filter).then(pageReply);
  }

  listOwnEvents(filter: ListOwnEventsParameters, request: ApiRequest): Promise<EventPage> {
    return this.history.listOwn(signedInUserOf(request).user, filter).then(pageReply);
  }
}
