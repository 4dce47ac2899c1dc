import type { Problem } from '../platform/common/problem.js';
import { type Content, type Html, markup } from './html.js';
import type { Page, Visit } from './visit.js';
import { noticeFor, wordsFor, wordsForProviderError } from './messages.js';

/** It takes the focus, so that it is scrolled to and read out. */
export function alert(words: Content): Html {
  return markup`<p class="message bad" role="alert" tabindex="-1" autofocus>${words}</p>`;
}

function banner(visit: Visit): Content {
  const { query, failure } = visit;
  if (failure) return !failure.isShown && alert(wordsFor(visit, failure.problem));
  const [error, notice] = [query.get('error'), noticeFor(visit, query.get('done') ?? '')];
  return error
    ? alert(wordsForProviderError(visit, error))
    : notice && markup`<p class="message good" role="status">${notice}</p>`;
}

export function renderPage(visit: Visit, { title, body, layout, navigation, script }: Page): string {
  const { config, assetVersion: v } = visit.site;
  const logo = visit.href('/assets/logo', { v });
  return markup`<!doctype html>
<html lang="${visit.words.language}" dir="${visit.say('page.direction')}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${visit.failure ? visit.say('page.failed_title', { title }) : title} · ${config.get('productName')}</title>
<link rel="stylesheet" href="${visit.href('/assets/style.css', { v })}">
<link rel="icon" href="${logo}">
${script && markup`<script type="module" src="${visit.href(`/assets/${script}.js`, { v })}"></script>`}
</head>
<body class="${layout ?? 'narrow'}">
<header><a class="brand" href="${visit.href('/')}"><img src="${logo}" alt="">${config.get('productName')}</a>${navigation}</header>
<main>
<h1><bdi>${title}</bdi></h1>
${banner(visit)}
${body}
</main>
</body>
</html>
`.text;
}

export function errorPage(visit: Visit, problem: Problem): Page {
  const titles: Record<number, string> = {
    404: 'error.not_found',
    429: 'error.throttled',
    503: 'error.unavailable',
  };
  const home = visit.request.url.startsWith('/ui/admin') ? '/admin' : '/';
  const id = markup`<code>${visit.request.id}</code>`;
  return {
    title: visit.say(titles[problem.status] ?? 'error.other'),
    body: markup`<p>${wordsFor(visit, problem)}</p>
${problem.status === 500 && markup`<p class="quiet">${visit.sayWith('error.reference', { id })}</p>`}
<p class="links"><a href="${visit.href(home)}">${visit.say('error.back')}</a></p>`,
  };
}
