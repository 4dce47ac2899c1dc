import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { requireConfinement } from './confinement.js';
import { atEnd } from './scratch.js';

// Reserved for documentation, and routed nowhere but inside the test's own namespace.
const SUBNET = '192.0.2';
const NOBODY = '02:00:00:00:00:ff';

const ip = (command: string) => execFileSync('ip', command.split(' '));

/** Network namespaces on one bridge, each named as its host. */
export class Network {
  constructor(readonly names: string[]) {
    requireConfinement();
    atEnd(() => writeFileSync('/etc/hosts', '127.0.0.1 localhost\n'));
    ip('link add hub type bridge');
    atEnd(() => ip('link delete hub'));
    ip(`address add ${SUBNET}.254/24 dev hub`);
    ip('link set hub up');
    for (const name of names) {
      ip(`netns add ${name}`);
      atEnd(() => ip(`netns delete ${name}`));
      ip(`link add ${name} type veth peer name eth0 netns ${name}`);
      atEnd(() => ip(`link delete ${name}`));
      ip(`link set ${name} master hub up`);
      ip(`-n ${name} address add ${this.addressOf(name)}/24 dev eth0`);
      ip(`-n ${name} link set eth0 up`);
      ip(`-n ${name} link set lo up`);
      appendFileSync('/etc/hosts', `${this.addressOf(name)} ${name}\n`);
    }
  }

  addressOf(name: string) {
    return `${SUBNET}.${this.names.indexOf(name) + 1}`;
  }

  /** Packets between these hosts and the others vanish without an error, until the returned function is called. */
  cutOff(island: string[], others = this.names.filter((name) => !island.includes(name))) {
    const pairs = island.flatMap((inside) =>
      others.flatMap((outside) => [
        [inside, outside],
        [outside, inside],
      ]),
    );
    for (const [from, to] of pairs)
      ip(`-n ${from} neighbour replace ${this.addressOf(to)} lladdr ${NOBODY} dev eth0`);
    return () => {
      // Of two cuts that overlap, the first to end has deleted the entry.
      for (const [from, to] of pairs)
        spawnSync('ip', ['-n', from, 'neighbour', 'delete', this.addressOf(to), 'dev', 'eth0']);
    };
  }
}
