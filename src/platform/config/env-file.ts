import { SettingsError } from '../common/failures.js';
import { warningOfIgnored } from './ignored-names.js';
import { readSettingsText } from './settings-file.js';

const ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)\s*=(.*)$/s;
const QUOTED = /^\s*(["'`])((?:(?!\1).)*)\1[ \t]*(?:#[^\n]*)?$/s;
const OURS = /^\s*(?:export\s+)?(BURROW_\w+)/i;

/**
 * Reads `NAME=value` lines. As in a shell, `#` starts a comment only after a space, and a quoted value may span lines.
 * Node's own parser drops a setting that follows an indented comment, and cuts `abc#def`.
 */
export function readEnvFile(path: string, warnings: string[]): NodeJS.Dict<string> {
  const variables = new Map<string, string>();
  const lines = readSettingsText(path).split('\n');
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    const [, name, rest = ''] = ASSIGNMENT.exec(line) ?? [];
    const ours = OURS.exec(line)?.[1];
    const quote = /^\s*(["'`])/.exec(rest)?.[1];
    if (name === undefined) {
      if (ours !== undefined)
        warnings.push(warningOfIgnored(ours, `in ${path} is not of the form NAME=value`));
    } else if (quote === undefined) {
      variables.set(name, rest.replace(/\s#.*/s, '').trim());
    } else {
      const closesAt =
        rest.split(quote).length > 2
          ? index
          : lines.findIndex((each, at) => at > index && each.includes(quote));
      const value = QUOTED.exec([rest, ...lines.slice(index + 1, closesAt + 1)].join('\n'))?.[2];
      if (value !== undefined) {
        variables.set(name, quote === '"' ? value.replaceAll('\\n', '\n') : value);
        index = closesAt;
      } else if (ours === undefined) {
        continue;
      } else if (closesAt === index) {
        // Such as "Example, Inc." <accounts@example.com>
        variables.set(name, rest.trim());
      } else {
        throw new SettingsError(`${name} on line ${index + 1} of ${path} has a quote that is not closed`);
      }
    }
  }
  return Object.fromEntries(variables);
}
