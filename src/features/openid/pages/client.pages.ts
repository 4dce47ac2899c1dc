import { invalidField } from '../../../platform/common/problem.js';
import { Injectable } from '@nestjs/common';
import { ConsoleGate } from '../../admin/pages/console-gate.js';
import { ClientDirectory } from '../clients/client-directory.js';
import { ClientsService, type ClientWithSecret } from '../clients/clients.service.js';
import type { PageRouter } from '../../../ui/router.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';
import { clientPage, clientPath, clientsPage, CONFIRMED, newClientPage, secretPage } from './client-views.js';
import { confirmationPage } from '../../../ui/console-frame.js';
import { despiteOtherChanges } from '../../../ui/edits.js';
import { secretOf, toSecretPage } from '../../../ui/secrets.js';
import { clientIn, editedClientIn } from './client-form.js';

const idIn = (visit: Visit): string => visit.parameter('id');

function showSecret(visit: Visit, made: ClientWithSecret | undefined): Outcome {
  if (made === undefined)
    return visit.redirectTo(idIn(visit) ? clientPath(idIn(visit)) : '/admin/clients', {
      done: 'shown_already',
    });
  return made.secret
    ? toSecretPage(visit, `${clientPath(made.client.id)}/secret/new`, {
        id: made.client.id,
        secret: made.secret,
      })
    : visit.redirectTo(clientPath(made.client.id), { done: 'client_saved' });
}

@Injectable()
export class ClientPages {
  constructor(
    private readonly clients: ClientsService,
    private readonly directory: ClientDirectory,
    private readonly gate: ConsoleGate,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    const reading = router.behind(this.gate.requiring('clients.read'));
    const writing = router.behind(this.gate.requiring('clients.write'));
    const confirm =
      (action: keyof typeof CONFIRMED) =>
      async (visit: Visit): Promise<Page> => {
        const { id, name } = await this.clients.get(idIn(visit));
        return confirmationPage(visit, `${clientPath(id)}/${action}`, name, CONFIRMED[action]);
      };

    reading.get('/admin/clients', async (visit) => clientsPage(visit, await this.directory.list()));
    writing.form(
      '/admin/clients/new',
      newClientPage,
      async (visit, { actor }) => this.clients.create(await this.withOwnName(clientIn(visit.form)), actor),
      showSecret,
    );
    writing.shownBehind(this.gate.requiring('clients.read')).form(
      '/admin/clients/:id',
      async (visit) => clientPage(visit, await this.clients.get(idIn(visit))),
      (visit, { actor }) =>
        despiteOtherChanges(async () => {
          const client = await this.clients.get(idIn(visit));
          const patch = await this.withOwnName(editedClientIn(visit, client), client.name);
          return this.clients.edit(client.id, patch, actor, client.version);
        }),
      (visit) => visit.redirectTo(clientPath(idIn(visit)), { done: 'client_saved' }),
    );
    writing.form(
      '/admin/clients/:id/secret',
      confirm('secret'),
      (visit, { actor }) => this.clients.renewSecret(idIn(visit), actor),
      showSecret,
    );
    writing.get('/admin/clients/:id/secret/new', async (visit) => {
      const made = secretOf(visit) as { id: string; secret: string } | undefined;
      if (made?.id !== idIn(visit)) return showSecret(visit, undefined);
      return secretPage(visit, await this.clients.get(made.id), made.secret);
    });
    writing.removalForm(
      '/admin/clients/:id/delete',
      confirm('delete'),
      (visit, { actor }) => this.clients.delete(idIn(visit), actor),
      (visit) => visit.redirectTo('/admin/clients', { done: 'client_deleted' }),
    );
  }

  /** Neither staff nor users could tell two of one name apart. */
  private async withOwnName<Given extends { name: string }>(
    given: Given,
    formerName?: string,
  ): Promise<Given> {
    const fold = (name: string): string => name.trim().toLowerCase();
    const isNew = fold(given.name) !== fold(formerName ?? '');
    if (isNew && (await this.directory.list()).some(({ name }) => fold(name) === fold(given.name)))
      throw invalidField('name', "is another client's already");
    return given;
  }
}
