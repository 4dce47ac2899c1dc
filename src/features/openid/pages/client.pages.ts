import { Injectable } from '@nestjs/common';
import { ClientDirectory } from '../clients/client-directory.js';
import { ClientsService } from '../clients/clients.service.js';
import { actorOf } from '../../users/actors.js';
import type { TrustedCaller } from '../../users/caller.js';
import type { Actor } from '../../../platform/events/catalogue.js';
import type { PageRouter } from '../../../ui/router.js';
import type { Outcome, Visit } from '../../../ui/visit.js';
import {
  clientConfirmationPage,
  clientIn,
  clientPage,
  clientPath,
  clientsPage,
  type CONFIRMED,
  newClientPage,
  secretPage,
} from './client-views.js';

@Injectable()
export class ClientPages {
  constructor(
    private readonly clients: ClientsService,
    private readonly directory: ClientDirectory,
  ) {}

  addTo(router: PageRouter<TrustedCaller>): void {
    const onClient = (
      action: keyof typeof CONFIRMED | undefined,
      act: (visit: Visit, id: string, actor: Actor) => Promise<Outcome>,
    ): void =>
      router.form(
        `/admin/clients/:id${action ? `/${action}` : ''}`,
        async (visit) => {
          const client = await this.clients.get(visit.parameter('id'));
          return action ? clientConfirmationPage(visit, client, action) : clientPage(visit, client);
        },
        (visit, caller) => act(visit, visit.parameter('id'), actorOf({ caller, origin: visit.origin })),
      );

    router.get('/admin/clients', async (visit) => clientsPage(visit, await this.directory.list()));
    router.form('/admin/clients/new', newClientPage, async (visit, caller) => {
      const made = await this.clients.create(clientIn(visit), actorOf({ caller, origin: visit.origin }));
      return made.secret
        ? secretPage(visit, made)
        : visit.redirectTo(clientPath(made.client.id), { done: 'client_saved' });
    });
    onClient(undefined, async (visit, id, actor) => {
      await this.clients.edit(id, clientIn(visit), actor, Number(visit.text('revision')));
      return visit.redirectTo(clientPath(id), { done: 'client_saved' });
    });
    onClient('secret', async (visit, id, actor) =>
      secretPage(visit, await this.clients.renewSecret(id, actor)),
    );
    onClient('delete', async (visit, id, actor) => {
      await this.clients.delete(id, actor);
      return visit.redirectTo('/admin/clients', { done: 'client_deleted' });
    });
  }
}
