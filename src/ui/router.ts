import type { FastifyInstance, FastifyReply } from 'fastify';
import type { ApiRequest } from '../api/access.js';
import type { Events } from '../platform/events/events.js';
import { Problem } from '../platform/common/problem.js';
import { asProblem } from '../server/http/problem-reply.js';
import { anonymousActor } from '../features/users/actors.js';
import { RepeatedPosts } from './repeated-posts.js';
import { errorPage, renderPage } from './layout.js';
import { type Outcome, type Site, Visit } from './visit.js';

const MEDIA_TYPE = 'text/html; charset=utf-8';

type Step<Who> = (visit: Visit, who: Who) => Outcome | Promise<Outcome>;

/** Says who is visiting, and where to send them if that is nobody whom the page is for. */
export interface Gate<Who> {
  admit(visit: Visit): Who | Promise<Who>;
  turnAway?(visit: Visit, problem: Problem): Outcome;
}

export const OPEN_GATE: Gate<undefined> = { admit: () => undefined };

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
  private readonly repeats = new RepeatedPosts();

  constructor(
    private readonly server: FastifyInstance,
    readonly site: Site,
    private readonly events: Events,
    private readonly gate: Gate<Who>,
  ) {}

  behind<Other>(gate: Gate<Other>): PageRouter<Other> {
    return new PageRouter(this.server, this.site, this.events, gate);
  }

  get(path: string, show: Step<Who>): void {
    this.add('GET', path, show);
  }

  /** For what another site may post. The browser comes back by GET, and so with its cookies. */
  relayPosts(path: string, toQuery: (visit: Visit) => Promise<string>): void {
    this.add('POST', path, async (visit) => ({ redirect: `${visit.href(path)}?${await toQuery(visit)}` }));
  }

  /** A page with a form. If `act` is refused, `show` shows the form again, with the reason. */
  form(path: string, show: Step<Who>, act: Step<Who>): void {
    this.get(path, show);
    this.add('POST', path, async (visit, who) => {
      if (!visit.isOwnForm()) {
        this.events.emit('access.denied', anonymousActor(visit.origin), {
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
        return await this.repeats.once(visit, () => act(visit, who));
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

  private add(method: 'GET' | 'POST', path: string, step: Step<Who>): void {
    this.server.route<{ Params: NodeJS.Dict<string>; Body: Buffer | undefined }>({
      method,
      url: `/ui${path}`,
      handler: async (request, reply) => {
        const [visit, outcome] = await this.run(request, step);
        return send(reply.headers(HEADERS), visit, outcome);
      },
    });
  }

  private async run(request: ApiRequest, step: Step<Who>): Promise<[Visit, Outcome]> {
    const visit = new Visit(request, this.site);
    try {
      visit.readInput();
      return [visit, await step(visit, await this.gate.admit(visit))];
    } catch (error) {
      // A write's own failure says more than the failure to show its form again.
      const problem = visit.failure?.problem ?? asProblem(error);
      if (['unauthenticated', 'enrolment_required'].includes(problem.code) && this.gate.turnAway)
        return [visit, this.gate.turnAway(visit, problem)];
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
