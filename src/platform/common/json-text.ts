/** A JSON object kept as text, so that long numbers and the order of members come back as they were sent. */
export class JsonText {
  constructor(readonly text: string) {}
}

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]|[^\s"{}[\],:]+/g;

function isOpening(token: string): boolean {
  return token === '{' || token === '[';
}

function isClosing(token: string): boolean {
  return token === '}' || token === ']';
}

/** Levels of nesting: 1 for an object that holds only scalars. */
export function depthOf({ text }: JsonText): number {
  let [depth, deepest] = [0, 0];
  for (const token of text.match(TOKEN) ?? []) {
    if (isOpening(token)) deepest = Math.max(deepest, ++depth);
    else if (isClosing(token)) depth--;
  }
  return deepest;
}

/** A whole number beyond 64 bits, or any other beyond a double. Tarantool would silently take another in its place. */
export function hasOversizedNumber({ text }: JsonText): boolean {
  if (!/\d{19}|\d[eE]/.test(text)) return false;
  return (text.match(TOKEN) ?? []).some((token) =>
    /^-?\d+$/.test(token)
      ? BigInt(token) >= 2n ** 64n || BigInt(token) < -(2n ** 63n)
      : Math.abs(Number(token)) === Infinity,
  );
}

/** The tokens of valid JSON, with each string in its shortest spelling. */
function compactTokens(json: string): string[] {
  const tokens = (json.match(TOKEN) ?? []).map((token) =>
    token.includes('\\') ? JSON.stringify(JSON.parse(token)) : token,
  );
  // Parsers differ on which of two equal names wins, and either way a value would be lost.
  const namesByLevel: Set<string>[] = [];
  tokens.forEach((token, index) => {
    if (token === '{') namesByLevel.push(new Set());
    else if (token === '}') namesByLevel.pop();
    else if (tokens[index + 1] === ':') {
      if (namesByLevel.at(-1)?.has(token))
        throw new Error(`has the name ${token.slice(0, 100)} twice in one object`);
      namesByLevel.at(-1)?.add(token);
    }
  });
  return tokens;
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (cause) {
    // The parser's own message may quote the input, and with it a password.
    const position = /at position \d+/.exec((cause as Error).message)?.[0];
    throw new Error(position ? `is not valid JSON ${position}` : 'is not valid JSON', { cause });
  }
}

/** The tokens of each member or item of the outermost object or list. */
function partsOf(json: string): string[][] {
  const parts: string[][] = [];
  const tokens = compactTokens(json);
  let [depth, start] = [0, 1];
  tokens.forEach((token, index) => {
    if (depth === 1 && (token === ',' || isClosing(token)) && index > start) {
      parts.push(tokens.slice(start, index));
      start = index + 1;
    }
    if (isOpening(token)) depth++;
    else if (isClosing(token)) depth--;
  });
  return parts;
}

/** Whether the text is what `JSON.stringify` makes of its value, which is far quicker to take apart. */
function isCanonical(json: string, value: unknown): boolean {
  try {
    return JSON.stringify(value) === json.trimEnd();
  } catch {
    // It is nested too deeply for that.
    return false;
  }
}

function parseObject(json: string): object {
  const parsed = parse(json);
  if (typeof parsed !== 'object' || parsed === null || Array.isArray(parsed))
    throw new Error('must be a JSON object');
  return parsed;
}

/** The compact JSON text of each member of an object. An error completes "The input …". */
export function splitJsonObject(json: string): Map<string, string> {
  const parsed = parseObject(json);
  const members = new Map<string, string>();
  if (isCanonical(json, parsed))
    for (const [name, value] of Object.entries(parsed)) members.set(name, JSON.stringify(value));
  else
    for (const [name = '', , ...value] of partsOf(json))
      members.set(JSON.parse(name) as string, value.join(''));
  return members;
}

/** The compact JSON text of each item of a list. */
export function splitJsonList(json: string): string[] {
  if (!Array.isArray(parse(json))) throw new Error('must be a JSON list');
  return partsOf(json).map((tokens) => tokens.join(''));
}

/** An error completes "The input …". */
export function parseJsonObject(json: string): JsonText {
  return new JsonText(isCanonical(json, parseObject(json)) ? json.trimEnd() : compactTokens(json).join(''));
}

/** The members of a JSON object, where those that are objects stay compact text. */
export function parseJsonMembers(json: string): Map<string, unknown> {
  const members = Array.from(splitJsonObject(json), ([name, text]): [string, unknown] => [
    name,
    text.startsWith('{') ? new JsonText(text) : JSON.parse(text),
  ]);
  return new Map(members);
}

/** JSON Merge Patch (RFC 7396) on compact text, as the store does it. */
export function mergeJson(target: string | undefined, patch: string): string {
  if (!patch.startsWith('{')) return patch;
  const members = splitJsonObject(target?.startsWith('{') ? target : '{}');
  for (const [name, value] of splitJsonObject(patch)) {
    if (value === 'null') members.delete(name);
    else members.set(name, mergeJson(members.get(name), value));
  }
  return joinJsonObject(members);
}

/** The reverse of `splitJsonObject`. */
export function joinJsonObject(members: Iterable<[name: string, json: string]>): string {
  let text = '';
  for (const [name, json] of members) text += `${text && ','}${JSON.stringify(name)}:${json}`;
  return `{${text}}`;
}
