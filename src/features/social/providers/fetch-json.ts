const MAX_REPLY_BYTES = 256 * 1024;
const MAX_QUOTED_LENGTH = 300;

export type JsonObject = Record<string, unknown>;

async function readJsonObject(response: Response): Promise<JsonObject | undefined> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((length += chunk.length) > MAX_REPLY_BYTES) return undefined;
    chunks.push(chunk);
  }
  try {
    const value: unknown = JSON.parse(Buffer.concat(chunks).toString());
    return typeof value === 'object' && value !== null ? (value as JsonObject) : undefined;
  } catch {
    return undefined;
  }
}

/** Gets the URL, or posts the form to it. A reply with `error` is a failure whatever its status, as VK's are 200. */
export async function fetchJson(
  url: URL,
  timeoutMs: number,
  form?: Record<string, string>,
): Promise<JsonObject> {
  const response = await fetch(url, {
    method: form ? 'POST' : 'GET',
    body: form && new URLSearchParams(form),
    headers: { accept: 'application/json' },
    redirect: 'error',
    signal: AbortSignal.timeout(timeoutMs),
  });
  const reply = await readJsonObject(response);
  if (response.ok && reply !== undefined && reply.error === undefined) return reply;
  const detail = reply
    ? JSON.stringify([reply.error, reply.error_description ?? []].flat())
    : 'no JSON object';
  throw new Error(`${url.pathname} answered ${response.status} with ${detail.slice(0, MAX_QUOTED_LENGTH)}`);
}
