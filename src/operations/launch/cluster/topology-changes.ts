import { isDeepStrictEqual } from 'node:util';
import type { Instance, Replicaset, Topology } from './topology.js';

export interface TopologyChange {
  topology: Topology;
  /** Edits that only a command can carry out. Each names it. */
  refusals: string[];
  notes: string[];
}

export interface Versions {
  /** The cluster as it is, with what commands have added and removed. */
  saved: Topology;
  /** The files when they were last applied. 0.1.0 did not keep them. */
  earlier?: Topology;
  files: Topology;
  /** The names of instances that have never joined, and so may change freely. */
  newcomers: string[];
}

const named = <Item extends { name: string }>(items: Item[], name: string | null): Item | undefined =>
  items.find((item) => item.name === name);

/** A shard that the files lack came from `add-shard`. Any other difference is an edit that 0.1.0 ignored. */
function guessEarlier(saved: Topology, files: Topology): Topology {
  const isAdded = ({ name, weight }: Replicaset): boolean =>
    weight !== undefined && !named(files.replicasets, name);
  const replicasets = saved.replicasets.filter((replicaset) => !isAdded(replicaset));
  const instances = saved.instances.filter(
    ({ replicaset }) => replicaset === null || named(replicasets, replicaset),
  );
  return { ...saved, replicasets, instances };
}

function refusalFor(
  own: Instance,
  before: Instance | undefined,
  now: Instance | undefined,
  files: Topology,
): string[] {
  const { name, replicaset, role, uri } = own;
  if (now === undefined) {
    if (before === undefined) return [];
    const shard = String(replicaset);
    if (role === 'storage' && !named(files.replicasets, shard))
      return [`Shard ${shard} is gone from the files: run "burrow cluster remove-shard ${shard}".`];
    return [`${name} is gone from the files: run "burrow cluster remove ${name}".`];
  }
  if (now.replicaset !== replicaset || now.role !== role) {
    return [
      `${name} cannot change its replica set or role: run "burrow cluster remove ${name}", and list a new name.`,
    ];
  }
  if (now.uri !== uri && now.uri !== before?.uri)
    return [`${name} is at ${uri}, and the files say ${now.uri}: run "burrow cluster replace ${name}".`];
  return [];
}

/** Carries over what has been edited in the files, and keeps what commands have done since. */
export function mergeTopology({
  saved,
  files,
  newcomers,
  earlier = guessEarlier(saved, files),
}: Versions): TopologyChange {
  const notes: string[] = [];
  const isFree = ({ name }: Instance): boolean =>
    newcomers.includes(name) && named(earlier.instances, name) !== undefined;
  const kept = saved.instances.filter((instance) => !isFree(instance));
  const refusals = kept.flatMap((own) =>
    refusalFor(own, named(earlier.instances, own.name), named(files.instances, own.name), files),
  );

  const listed = files.instances.flatMap((now) => {
    const own = named(kept, now.name);
    if (own && own.uri !== now.uri)
      notes.push(`${now.name} was replaced, and is at ${own.uri}. Correct its address in the files.`);
    if (own) return { ...own, options: now.options };
    if (!named(earlier.instances, now.name) || named(saved.instances, now.name)) return now;
    notes.push(`${now.name} was removed, and stays out. Delete it from the files.`);
    return [];
  });
  const instances = [...listed, ...kept.filter(({ name }) => !named(listed, name))];

  const replicasets = [
    ...saved.replicasets,
    ...files.replicasets.filter(({ name }) => !named(saved.replicasets, name)),
  ]
    .filter(({ name }) => instances.some(({ replicaset }) => replicaset === name))
    .map((own) => {
      const now = named(files.replicasets, own.name);
      if (now === undefined) return own;
      if (isDeepStrictEqual(JSON.parse(JSON.stringify(now)), named(earlier.replicasets, own.name)))
        return own;
      if (now.weight !== own.weight)
        notes.push(
          `Shard ${own.name} gets the weight ${String(now.weight)}. Buckets move in the background; see "burrow cluster status".`,
        );
      return now;
    });

  for (const option of Object.keys(saved.failover).filter((each) => !(each in files.failover)))
    notes.push(`${option} is gone from failover.yml, and keeps its value. Set it there to change it.`);
  return {
    topology: { instances, replicasets, failover: files.failover },
    refusals: [...new Set(refusals)],
    notes,
  };
}
