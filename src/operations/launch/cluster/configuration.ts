import { isDeepStrictEqual } from 'node:util';
import { parse } from 'yaml';
import { type AdminApi, MISCONFIGURED, NOT_JOINED } from './admin-api.js';
import type { Member, Members } from './members.js';

/** Cartridge's clusterwide configuration, by file name. */
export type ConfigurationFiles = Record<string, string | undefined>;

export interface Configuration {
  files: ConfigurationFiles;
  /** One instance that has it. */
  holder: Member;
  /** Those whose own is another. */
  outdated: Member[];
}

export function vshardOf({ files }: Configuration): { bootstrapped: boolean; bucket_count: number } {
  return (parse(files['vshard_groups.yml'] ?? '') as { default: ReturnType<typeof vshardOf> }).default;
}

/** 0.1.0 wrote no revision, and only ever added to the configuration. */
function compareAge(a: ConfigurationFiles, b: ConfigurationFiles): number {
  const revisionOf = (files: ConfigurationFiles): number => Number(files.burrow_revision ?? 0);
  return revisionOf(a) - revisionOf(b) || JSON.stringify(a).length - JSON.stringify(b).length;
}

/** Nothing, if no instance has joined a cluster yet. */
export async function findNewest(admin: AdminApi, members: Member[]): Promise<Configuration | undefined> {
  const copies = await Promise.all(
    members
      .filter(({ description }) => Object.keys(description.uuids).length > 0)
      .map(async (holder) => ({
        holder,
        files: await admin.call<ConfigurationFiles>(holder.instance, 'burrow_admin.get_config', [], 5000),
      })),
  );
  // Of equals, one with data, since the holder is asked to make changes.
  const hasData = ({ description }: Member): number => Number(!description.awaits_data);
  const [newest] = copies.toSorted(
    (a, b) => compareAge(b.files, a.files) || hasData(b.holder) - hasData(a.holder),
  );
  if (newest === undefined) return undefined;
  const outdated = copies.filter(({ files }) => !isDeepStrictEqual(files, newest.files));
  return { ...newest, outdated: outdated.map(({ holder }) => holder) };
}

/** Mends what a crash in a change leaves: older copies, a change that stays prepared, one that failed to apply. */
export async function spreadNewest(members: Members, found: Member[]): Promise<Configuration | undefined> {
  const { admin } = members;
  const newest = await findNewest(admin, found);
  for (const member of found) {
    const { instance, description } = member;
    if (description.awaits_data) continue;
    const needsIt = newest?.outdated.includes(member) === true || description.state === MISCONFIGURED;
    if (newest && needsIt && description.state !== NOT_JOINED) {
      console.log(`Giving ${instance.name} the current configuration`);
      await admin.call(instance, '__cartridge_clusterwide_config_reapply', [newest.files]);
    } else if (description.is_locked) {
      await admin.call(instance, '__cartridge_clusterwide_config_abort_2pc');
    }
  }
  return newest;
}
