import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { IntlMessageFormat } from 'intl-messageformat';
import { messageOf, SettingsError } from '../common/failures.js';
import { packagePath } from '../common/package.js';
import { flatten, readYamlMap } from '../config/settings-file.js';

export const BUILT_IN = packagePath('templates/locales');
const CATALOGUE_FILE = /^([^.].*)\.(?:ya?ml|json)$/i;

// The parser's number for plain text, which has a value like a variable.
const TEXT_TYPES: number[] = [0];

/** ICU messages by their keys, such as `sign_in.title`. */
export type Catalogue = Map<string, string>;

export function compile(message: string, language: string): IntlMessageFormat {
  return new IntlMessageFormat(message, language, undefined, { ignoreTag: true });
}

/** The names in braces, however deep. */
export function variablesOf(message: string): Set<string> {
  const namesIn = (elements: ReturnType<IntlMessageFormat['getAst']>): string[] =>
    elements.flatMap((element) => [
      ...('value' in element && !TEXT_TYPES.includes(element.type) ? [element.value] : []),
      ...('options' in element ? Object.values(element.options).flatMap(({ value }) => namesIn(value)) : []),
    ]);
  return new Set(namesIn(compile(message, 'en').getAst()));
}

export function readCatalogue(path: string): Catalogue {
  const catalogue: Catalogue = new Map();
  for (const [key, message] of flatten(readYamlMap(path))) {
    if (typeof message !== 'string') throw new SettingsError(`${key} in ${path} must be text`);
    if (message !== '') catalogue.set(key, message);
  }
  return catalogue;
}

/** The path of each catalogue in the folder, by its language. */
export function cataloguesIn(directory: string): Map<string, string> {
  const paths = new Map<string, string>();
  for (const file of readdirSync(directory)) {
    const name = CATALOGUE_FILE.exec(file)?.[1]?.replaceAll('_', '-');
    if (name === undefined) continue;
    const language = canonicalLanguage(name);
    if (language === undefined)
      throw new SettingsError(
        `${file} in ${directory} must be named after a language, such as fr.yaml or pt-BR.yaml`,
      );
    if (paths.has(language)) throw new SettingsError(`${directory} has two catalogues for ${language}`);
    paths.set(language, join(directory, file));
  }
  return paths;
}

function canonicalLanguage(tag: string): string | undefined {
  try {
    return /^[a-z]{2,3}(-|$)/i.test(tag) ? Intl.getCanonicalLocales(tag)[0] : undefined;
  } catch {
    return undefined;
  }
}

function checkMessage(message: string, original: string | undefined): void {
  if (original === undefined) throw new Error("is not one of Burrow's messages");
  let used: Set<string>;
  try {
    used = variablesOf(message);
  } catch (cause) {
    throw new Error(`is not a valid ICU message (${messageOf(cause)})`, { cause });
  }
  const known = variablesOf(original).add('product');
  const unknown = [...used].find((name) => !known.has(name));
  if (unknown !== undefined)
    throw new Error(`has {${unknown}}, which is not one of ${[...known].join(', ')}`);
}

/** A mistake shows at start-up, and not as a page that fails. */
export function readOwnCatalogues(directory: string, english: Catalogue): Map<string, Catalogue> {
  if (!existsSync(directory))
    throw new SettingsError(`BURROW_LOCALES names ${directory}, which does not exist`);
  const catalogues = new Map<string, Catalogue>();
  for (const [language, path] of cataloguesIn(directory)) {
    const catalogue = readCatalogue(path);
    for (const [key, message] of catalogue) {
      try {
        checkMessage(message, english.get(key));
      } catch (cause) {
        throw new SettingsError(`${key} in ${path} ${messageOf(cause)}`, { cause });
      }
    }
    catalogues.set(language, catalogue);
  }
  return catalogues;
}
