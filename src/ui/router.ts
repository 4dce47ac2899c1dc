// Every post is answered with a redirect: onward if it was carried out, and else back to its page, with a draft.

import type { FastifyInstance } from 'fastify';
import type { ApiRequest } from '../api/access.js';
import type { Permission } from '../api/permissions.js';
import { anonymousActor } from '../features/users/actors.js';
import { isProblem, Problem } from '../platform/common/problem.js';
import { asProblem } from '../server/http/problem-reply.js';
import { backToForm } from './back-to-form.js';
import { type Drafts, overtaken } from './drafts.js';
import { errorPage, holdingPage, relayErrorPage } from './error-page.js';
import type { FormPosts } from './form-posts.js';
import { FORM_OWNER, standingOf } from './form-token.js';
import { sendOutcome } from './page-reply.js';
import type { Site } from './site.js';
import { type Outcome, Visit } from './visit.js';

// A browser spells a letter with up to twelve bytes, and a form that is too long should come back to be shortened.
const MAX_FORM_BYTES = 256 * 1024;

export type Handler<Who, Result = Outcome> = (visit: Visit, who: Who) => Result | Promise<Result>;

/** Where a post leads. A repeat has only the result that its write kept, so maybe none, and maybe no session. */
export type Onward<Result> = (visit: Visit, result: Result | undefined) => Outcome | Promise<Outcome>;

/** Says who is visiting, and where to send them if that is nobody whom the page is for. */
export interface Gate<Who> {
  /** Every page of the console needs one. */
  permission?: Permission;
  admit(visit: Visit): Who | Promise<Who>;
  /** Leads to a sign-in, and from there to `visit.pageWithDraft`. */
  whenSignedOut?(visit: Visit): Outcome;
}

export const OPEN_GATE: Gate<undefined> = { admit: () => undefined };

/** A gate throws it to send the visitor elsewhere first, and from there to `visit.pageWithDraft`. */
export class RedirectError extends Error {
  constructor(readonly detour: () => Outcome) {
    super();
  }
}

interface DeclaredForm<Who> {
  path: string;
  show: Handler<Who>;
  act: Handler<Who>;
  /** For a post that counts whoever is signed in by now. */
  isForAnybody?: (visit: Visit) => boolean;
  /** For a repeat of a post that has ended its own session. Nothing if this is no repeat. */
  leadOnAgain?: (visit: Visit) => Promise<Outcome | undefined>;
}

const NEEDS_PERMISSION = /^\/admin(?!\/sign-in($|\/))/;

/** Adds pages to the server. No post reaches a page without its form's token. */
export class PageRouter<Who> {
  constructor(
    private readonly server: FastifyInstance,
    readonly site: Site,
    private readonly gate: Gate<Who>,
    private readonly formPosts: FormPosts,
    private readonly drafts: Drafts,
    private readonly readersGate = gate,
  ) {}

  behind<Other>(gate: Gate<Other>): PageRouter<Other> {
    return new PageRouter(this.server, this.site, gate, this.formPosts, this.drafts);
  }

  /** For a form whose page more may see than may post it. */
  shownBehind(gate: Gate<Who>): PageRouter<Who> {
    return new PageRouter(this.server, this.site, this.gate, this.formPosts, this.drafts, gate);
  }

  get(path: string, show: Handler<Who>): void {
    this.add('GET', path, async (visit) => {
      const who = await this.readersGate.admit(visit);
      await this.drafts.restore(visit);
      return show(visit, who);
    });
  }

  /** For a query that is another site's URL, and need not be well encoded. */
  getWithRawQuery(path: string, show: (visit: Visit, query: string) => Promise<Outcome>): void {
    this.server.get(`/ui${path}`, async (request: ApiRequest, reply) => {
      const visit = new Visit(request, this.site);
      return sendOutcome(reply, visit, await show(visit, request.url.replace(/^[^?]*\??/, '')));
    });
  }

  /** For what another site may post. The browser comes back by GET, and so with its cookies. */
  relayPosts(path: string, toQuery: (visit: Visit) => Promise<string>): void {
    this.add('POST', path, (visit) =>
      toQuery(visit).then(
        (query) => visit.redirectTo(`${path}?${query}`),
        (error: unknown) => relayErrorPage(visit, asProblem(error)),
      ),
    );
  }

  /** A form that is acted on once: `act` hands `visit.origin` to its write. `show` is a page that has the form. */
  form<Result>(path: string, show: Handler<Who>, act: Handler<Who, Result>, onward: Onward<Result>): void {
    const { formPosts } = this;
    this.addForm({
      path,
      show,
      act: async (visit, who) => onward(visit, await formPosts.once(visit, async () => act(visit, who))),
      leadOnAgain: async (visit) => ((await formPosts.isUsed(visit)) ? onward(visit, undefined) : undefined),
    });
  }

  /** The same, for one that ends or removes something. If that is gone already, the visitor has what they wanted. */
  removalForm(
    path: string,
    show: Handler<Who>,
    remove: (visit: Visit, who: Who) => Promise<unknown>,
    onward: (visit: Visit) => Outcome,
  ): void {
    const unlessGone = (error: unknown): void => {
      if (!isProblem(error, 'not_found')) throw error;
    };
    this.form(path, show, (visit, who) => remove(visit, who).catch(unlessGone), onward);
  }

  /** The same, for an act that has no one write to carry its form. Its result must be plain JSON. */
  formOverShards<Result>(
    path: string,
    show: Handler<Who>,
    act: Handler<Who, Result>,
    onward: Onward<Result>,
  ): void {
    const actAndUseUp = async (visit: Visit, who: Who): Promise<Result> => {
      const result = await act(visit, who);
      await this.formPosts.useUp(visit, result);
      return result;
    };
    this.form(path, show, actAndUseUp, onward);
  }

  /** A form that does no harm when it is acted on twice. */
  repeatableForm(
    path: string,
    show: Handler<Who>,
    act: Handler<Who>,
    isForAnybody?: (visit: Visit) => boolean,
  ): void {
    this.addForm({ path, show, act, isForAnybody });
  }

  private addForm(form: DeclaredForm<Who>): void {
    this.get(form.path, form.show);
    this.add('POST', form.path, (visit) => this.post(visit, form));
  }

  private async post(visit: Visit, form: DeclaredForm<Who>): Promise<Outcome> {
    if (standingOf(visit) === 'foreign') this.refuseForeign(visit);
    let show: (() => Outcome | Promise<Outcome>) | undefined;
    try {
      const who = await this.gate.admit(visit);
      const isOwner = !visit.knowsPage || visit.text(FORM_OWNER) === visit.viewer.id;
      if (isOwner) show = () => form.show(visit, who);
      if (standingOf(visit) === 'current' || form.isForAnybody?.(visit)) return await form.act(visit, who);
      if (!visit.knowsPage) this.refuseForeign(visit);
      throw overtaken(visit.key.isNew ? 'form_no_cookie' : 'form_overtaken');
    } catch (error) {
      const path = actionOf(visit, form);
      const problem = error instanceof RedirectError ? overtaken('form_overtaken') : asProblem(error);
      const isSignedOut = problem.code === 'unauthenticated';
      if (!isSignedOut && !(error instanceof RedirectError))
        return backToForm(this.drafts, visit, { problem, path }, show);
      const onward = isSignedOut && (await form.leadOnAgain?.(visit));
      if (onward) return onward;
      if (!visit.knowsPage) throw error;
      visit.draft = await this.drafts.keep(visit, { problem: overtaken('form_overtaken'), path });
      if (visit.draft === undefined && isSignedOut) return holdingPage(visit, problem);
      throw error;
    }
  }

  private refuseForeign(visit: Visit): never {
    const denial = { method: 'POST', route: `/ui${visit.route}`, cause: "the form's token is wrong" };
    this.site.events.emit('access.denied', anonymousActor(visit.origin), denial);
    throw new Problem(
      'forbidden',
      'Nothing was done: the form is out of date, or came from another site. Open the page again, with cookies allowed',
    );
  }

  private add(method: 'GET' | 'POST', path: string, handle: (visit: Visit) => Promise<Outcome>): void {
    if (NEEDS_PERMISSION.test(path) && this.gate.permission === undefined)
      throw new Error(`The console's page ${path} names no permission`);
    this.server.route<{ Params: NodeJS.Dict<string>; Body: Buffer | undefined }>({
      method,
      url: `/ui${path}`,
      bodyLimit: MAX_FORM_BYTES,
      handler: async (request, reply) => {
        const visit = new Visit(request, this.site);
        return sendOutcome(reply, visit, await this.run(visit, handle));
      },
      // For a body that was refused unread.
      errorHandler: (error, request, reply) => {
        const visit = new Visit(request, this.site);
        sendOutcome(reply, visit, errorPage(visit, asProblem(error, MAX_FORM_BYTES)));
      },
    });
  }

  private async run(visit: Visit, handle: (visit: Visit) => Promise<Outcome>): Promise<Outcome> {
    try {
      visit.readInput();
      return await handle(visit);
    } catch (error) {
      if (error instanceof RedirectError) return error.detour();
      // A write's own failure says more than the failure to show its form again.
      const ofWrite = visit.failure?.isRecalled ? undefined : visit.failure?.problem;
      const problem = ofWrite ?? this.drafts.doubtIn(visit, asProblem(error));
      if (problem.code === 'unauthenticated' && this.gate.whenSignedOut)
        return this.gate.whenSignedOut(visit);
      return errorPage(visit, problem);
    }
  }
}

function actionOf(visit: Visit, { path }: { path: string }): string {
  return path.replace(/:(\w+)/g, (_, name: string) => encodeURIComponent(visit.parameter(name)));
}
