import { match as closestLocale } from '@formatjs/intl-localematcher';
import Negotiator from 'negotiator';
import type { Log } from '../common/log.js';
import type { Origin } from '../common/origin.js';
import type { Settings } from '../config/settings.js';
import { BUILT_IN, type Catalogue, cataloguesIn, readCatalogue, readOwnCatalogues } from './catalogues.js';
import { Words } from './words.js';

export const ENGLISH = 'en';
const MAX_TAGS = 20;
const MAX_NAMED_MISSING = 5;

const primaryOf = (tag: string): string => tag.replace(/[-_].*/s, '').toLowerCase();

/** The tags of an `Accept-Language`, the most wanted first. */
function acceptedTags(header: string): string[] {
  const negotiator = new Negotiator({ headers: { 'accept-language': header } });
  return negotiator.languages().filter((tag) => /^[a-z]/i.test(tag));
}

/** Burrow's catalogues, under an operator's. One of Burrow's is read when it is first needed. */
export class Languages {
  readonly offered: string[];
  private readonly builtIn = cataloguesIn(BUILT_IN);
  private readonly own: Map<string, Catalogue>;
  private readonly words = new Map<string, Words>();

  constructor(
    private readonly settings: Settings,
    log: Log,
  ) {
    const english = settings.locales === undefined ? undefined : this.readBuiltIn(ENGLISH);
    this.own = english ? readOwnCatalogues(settings.locales ?? '', english) : new Map<string, Catalogue>();
    this.offered = [...new Set([...this.builtIn.keys(), ...this.own.keys()])].sort();
    for (const language of this.own.keys()) {
      const sources = this.sourcesOf([language, primaryOf(language)]);
      const missing = [...(english?.keys() ?? [])].filter(
        (key) => !sources.some(([, each]) => each.has(key)),
      );
      if (missing.length > 0)
        log.warn(
          { language, count: missing.length, first: missing.slice(0, MAX_NAMED_MISSING) },
          'A catalogue lacks messages, which stay in English',
        );
    }
  }

  /** The offered variant of a tag's language that is closest to it. The matcher alone would also offer a neighbour's. */
  match(tag: string): string | undefined {
    const [first, ...others] = this.offered.filter((each) => primaryOf(each) === primaryOf(tag));
    if (first === undefined || others.length === 0) return first;
    try {
      return closestLocale([tag.replaceAll('_', '-')], [first, ...others], first);
    } catch {
      // What follows the language is malformed.
      return first;
    }
  }

  /** Nothing for a client that names no language, so that a back end's call does not change a user's. */
  usedBy({ languages = '' }: Origin): string | undefined {
    const tags = acceptedTags(languages).slice(0, MAX_TAGS);
    if (tags.length === 0) return undefined;
    return tags.map((tag) => this.match(tag)).find(Boolean) ?? ENGLISH;
  }

  wordsOf(wanted: string | null | undefined): Words {
    const language = this.match(wanted ?? ENGLISH) ?? ENGLISH;
    let words = this.words.get(language);
    if (words === undefined) {
      const sources = this.sourcesOf([language, primaryOf(language), ENGLISH]);
      this.words.set(language, (words = new Words(language, sources, this.settings.productName)));
    }
    return words;
  }

  private sourcesOf(languages: string[]): [string, Catalogue][] {
    return [...new Set(languages)].flatMap((language) =>
      [this.own.get(language), this.readBuiltIn(language)].flatMap((catalogue): [string, Catalogue][] =>
        catalogue ? [[language, catalogue]] : [],
      ),
    );
  }

  private readBuiltIn(language: string): Catalogue | undefined {
    const path = this.builtIn.get(language);
    return path === undefined ? undefined : readCatalogue(path);
  }
}
