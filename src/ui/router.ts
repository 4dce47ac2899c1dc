import type { FastifyInstance, FastifyReply } from 'fastify';
import type { ApiRequest } from '../api/access.js';
import type { Permission } from '../api/permissions.js';
import { Problem } from '../platform/common/problem.js';
import { asProblem } from '../server/http/problem-reply.js';
import { anonymousActor } from '../features/users/actors.js';
import { errorPage, renderPage } from './layout.js';
import type { Site } from './site.js';
import { type Outcome, Visit } from './visit.js';

const MEDIA_TYPE = 'text/html; charset=utf-8';

export type Handler<Who, Result = Outcome> = (visit: Visit, who: Who) => Result | Promise<Result>;

/** Where a post leads. A repeat has only the result that its write kept, so maybe none. */
export type Onward<Who, Result> = (
  visit: Visit,
  result: Result | undefined,
  who: Who,
) => Outcome | Promise<Outcome>;

/** Says who is visiting, and where to send them if that is nobody whom the page is for. */
export interface Gate<Who> {
  /** Every page of the console needs one. */
  permission?: Permission;
  admit(visit: Visit): Who | Promise<Who>;
  whenSignedOut?(visit: Visit): Outcome;
}

export const OPEN_GATE: Gate<undefined> = { admit: () => undefined };

/** A gate throws it to send the visitor elsewhere. */
export class RedirectError extends Error {
  constructor(readonly outcome: Outcome) {
    super();
  }
}

const NEEDS_PERMISSION = /^\/admin(?!\/sign-in($|\/))/;

// No form-action: a browser would hold every redirect of the application behind `return_to` to it too.
const POLICY =
  "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'";
const POLICY_WITH_SCRIPT = `${POLICY}; script-src 'self'; connect-src 'self'`;
const HEADERS = {
  'content-security-policy': POLICY,
  'referrer-policy': 'no-referrer',
  'x-frame-options': 'DENY',
};

/** Adds pages to the server. No post reaches a page without its form's token. */
export class PageRouter<Who> {
  constructor(
    private readonly server: FastifyInstance,
    readonly site: Site,
    private readonly gate: Gate<Who>,
  ) {}

  behind<Other>(gate: Gate<Other>): PageRouter<Other> {
    return new PageRouter(this.server, this.site, gate);
  }

  get(path: string, show: Handler<Who>): void {
    this.add('GET', path, show);
  }

  /** For what another site may post. The browser comes back by GET, and so with its cookies. */
  relayPosts(path: string, toQuery: (visit: Visit) => Promise<string>): void {
    this.add('POST', path, async (visit) => ({ redirect: `${visit.href(path)}?${await toQuery(visit)}` }));
  }

  /** A form that is acted on once: `act` hands `visit.origin` to its write. If it is refused, `show` shows the reason. */
  form<Result>(
    path: string,
    show: Handler<Who>,
    act: (visit: Visit, who: Who) => Promise<Result>,
    onward: Onward<Who, Result>,
  ): void {
    this.repeatableForm(path, show, async (visit, who) =>
      onward(visit, await this.actOnce(visit, () => act(visit, who)), who),
    );
  }

  /** A form that does no harm when it is acted on twice. */
  repeatableForm(path: string, show: Handler<Who>, act: Handler<Who>): void {
    this.get(path, show);
    this.add('POST', path, async (visit, who) => {
      if (!visit.isOwnForm()) {
        this.site.events.emit('access.denied', anonymousActor(visit.origin), {
          method: 'POST',
          route: `/ui${path}`,
          cause: "the form's token is wrong",
        });
        throw new Problem(
          'forbidden',
          'Nothing was done: the form is out of date, or came from another site. Open the page again, with cookies allowed',
        );
      }
      try {
        return await act(visit, who);
      } catch (error) {
        if (!(error instanceof Problem) || error.code === 'unauthenticated') throw error;
        visit.failure = {
          problem: error,
          path: path.replace(/:(\w+)/g, (_, name: string) => encodeURIComponent(visit.parameter(name))),
        };
        return show(visit, who);
      }
    });
  }

  private async actOnce<Result>(visit: Visit, act: () => Promise<Result>): Promise<Result | undefined> {
    const { origin } = visit;
    const form = visit.formPost();
    if (form === undefined) return act();
    visit.origin = { ...origin, form };
    return this.site.formPosts.once(form, act).finally(() => (visit.origin = origin));
  }

  private add(method: 'GET' | 'POST', path: string, handler: Handler<Who>): void {
    if (NEEDS_PERMISSION.test(path) && this.gate.permission === undefined)
      throw new Error(`The console's page ${path} names no permission`);
    this.server.route<{ Params: NodeJS.Dict<string>; Body: Buffer | undefined }>({
      method,
      url: `/ui${path}`,
      handler: async (request, reply) => {
        const [visit, outcome] = await this.run(request, handler);
        return send(reply.headers(HEADERS), visit, outcome);
      },
    });
  }

  private async run(request: ApiRequest, handler: Handler<Who>): Promise<[Visit, Outcome]> {
    const visit = new Visit(request, this.site);
    try {
      visit.readInput();
      return [visit, await handler(visit, await this.gate.admit(visit))];
    } catch (error) {
      if (error instanceof RedirectError) return [visit, error.outcome];
      // A write's own failure says more than the failure to show its form again.
      const problem = visit.failure?.problem ?? asProblem(error);
      if (problem.code === 'unauthenticated' && this.gate.whenSignedOut)
        return [visit, this.gate.whenSignedOut(visit)];
      visit.failure = { problem, path: '', isShown: true };
      return [visit, errorPage(visit, problem)];
    }
  }
}

function send(reply: FastifyReply, visit: Visit, outcome: Outcome): FastifyReply {
  const text = 'body' in outcome ? renderPage(visit, outcome) : undefined;
  if (visit.newCookies.length > 0) reply.header('set-cookie', visit.newCookies);
  if ('redirect' in outcome) return reply.redirect(outcome.redirect, 303);
  if ('json' in outcome) {
    if (outcome.download) reply.header('content-disposition', `attachment; filename="${outcome.download}"`);
    return reply.type('application/json').send(outcome.json);
  }
  if (outcome.script) reply.header('content-security-policy', POLICY_WITH_SCRIPT);
  const problem = (reply.problem = visit.failure?.problem ?? null);
  if (problem?.retryAfterSeconds !== undefined) reply.header('retry-after', problem.retryAfterSeconds);
  return reply
    .code(problem?.status ?? 200)
    .type(MEDIA_TYPE)
    .send(text);
}
