import { UsageError } from '../errors.js';
import type { Connection } from '../net/connection.js';
import type { Session } from '../net/dispatcher.js';
import { Key, RequestType } from '../protocol/constants.js';
import { frameOf } from '../protocol/requests.js';
import { type Field, type Index, SpaceFormat } from './space-format.js';

const [SPACES_VIEW, SPACES_BY_NAME, INDEXES_VIEW] = [281, 2, 289];
const MAX_INDEXES = 128;

type SpaceTuple = [
  id: number,
  owner: number,
  name: string,
  engine: string,
  count: number,
  flags: unknown,
  Field[],
];
// System spaces describe a part as a pair, and others as a map.
type IndexTuple = [
  space: number,
  id: number,
  name: string,
  type: string,
  options: unknown,
  ([number, string] | Index['parts'][number])[],
];

export interface SpaceSchema {
  id: number;
  /** Sent with each request, so that the server refuses it if the ids and names have changed since. */
  version: number;
  format: SpaceFormat;
}

// By connection, since two nodes may number the same space differently, as may one that was restarted.
const schemasByConnection = new WeakMap<Connection, Map<string, SpaceSchema>>();

export function cachedSchema({ connection }: Session, name: string): SpaceSchema | undefined {
  return schemasByConnection.get(connection)?.get(name);
}

export async function loadSchema(session: Session, name: string): Promise<SpaceSchema> {
  const select = (
    space: number,
    index: number,
    key: unknown,
    version?: number,
  ): ReturnType<Session['send']> =>
    session.sendPreliminary(
      frameOf(
        RequestType.select,
        [Key.spaceId, space, Key.indexId, index, Key.limit, MAX_INDEXES, Key.key, [key]],
        version,
      ),
    );
  const { data: spaces, schemaVersion: version } = await select(SPACES_VIEW, SPACES_BY_NAME, name);
  if (spaces.length === 0)
    throw new UsageError(`There is no space "${name}", or this user has no right to it`);
  const [id, , , , , , fields] = spaces[0] as SpaceTuple;

  const indexTuples = (await select(INDEXES_VIEW, 0, id, version)).data as IndexTuple[];
  const indexes = indexTuples.map(([, indexId, indexName, , , parts]) => ({
    id: indexId,
    name: indexName,
    parts: parts.map((part) => (Array.isArray(part) ? { field: part[0], type: part[1] } : part)),
  }));
  const schema = { id, version, format: new SpaceFormat(name, fields, indexes) };
  const schemas = schemasByConnection.get(session.connection) ?? new Map<string, SpaceSchema>();
  schemasByConnection.set(session.connection, schemas.set(name, schema));
  return schema;
}
