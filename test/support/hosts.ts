import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, openSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { BIN, type Environment } from './burrow.js';
import { atEnd, scratchDirectory } from './scratch.js';

// Reserved for documentation, and routed nowhere but inside the test's own namespace.
const SUBNET = '192.0.2';
const NOBODY = '02:00:00:00:00:ff';

const ip = (command: string) => execFileSync('ip', command.split(' '));

/** Runs the services of docker-compose.yml by their own commands, each in a network namespace of its own. */
export class Hosts {
  private readonly root = scratchDirectory();
  private readonly services = parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true }).services;
  readonly names = Object.keys(this.services);

  constructor(private readonly variables: Environment) {
    if (!process.env.TEST_PRIVATE_NETWORK)
      throw new Error('Run this through "make test-faults", in its own network');
    symlinkSync(BIN, join(this.root, 'burrow'));
    ip('link add hub type bridge');
    ip(`address add ${SUBNET}.254/24 dev hub`);
    ip('link set hub up');
    for (const name of this.names) {
      ip(`netns add ${name}`);
      ip(`link add ${name} type veth peer name eth0 netns ${name}`);
      ip(`link set ${name} master hub up`);
      ip(`-n ${name} address add ${this.addressOf(name)}/24 dev eth0`);
      ip(`-n ${name} link set eth0 up`);
      ip(`-n ${name} link set lo up`);
      appendFileSync('/etc/hosts', `${this.addressOf(name)} ${name}\n`);
      mkdirSync(this.volumeOf(name));
    }
  }

  addressOf(name: string) {
    return `${SUBNET}.${this.names.indexOf(name) + 1}`;
  }

  volumeOf(name: string) {
    return join(this.root, `${name}.volume`);
  }

  start(name: string, command: string[] = this.services[name].command): ChildProcess {
    const localize = (text: string) =>
      text
        .replace(
          /\$\{(\w+):([-?])([^}]*)\}/g,
          (_, variable, kind, rest) => this.variables[variable] ?? (kind === '-' ? rest : ''),
        )
        .replace('/opt/burrow', process.cwd())
        .replace('/var/lib/burrow', this.volumeOf(name));
    const environment = Object.entries<string>(this.services[name].environment).map(([key, value]) => [
      key,
      localize(value),
    ]);
    const log = openSync(join(this.root, `${name}.log`), 'a');
    const child = spawn('ip', ['netns', 'exec', name, ...command.map(localize)], {
      cwd: this.volumeOf(name),
      env: {
        ...Object.fromEntries(environment),
        PATH: `${this.root}:${process.env.PATH}`,
        HOME: process.env.HOME,
      },
      stdio: ['ignore', log, log],
    });
    atEnd(() => child.kill('SIGKILL') && once(child, 'exit'));
    return child;
  }

  async run(name: string, command?: string[]) {
    return (await once(this.start(name, command), 'exit'))[0];
  }

  checkHealth(name: string) {
    return this.run(name, this.services[name].healthcheck.test.slice(1));
  }

  /** Packets between these hosts and the others vanish without an error, until the returned function is called. */
  cutOff(island: string[]) {
    const pairs = island.flatMap((inside) =>
      this.names.flatMap((outside) =>
        island.includes(outside)
          ? []
          : [
              [inside, outside],
              [outside, inside],
            ],
      ),
    );
    for (const [from, to] of pairs)
      ip(`-n ${from} neighbour replace ${this.addressOf(to)} lladdr ${NOBODY} dev eth0`);
    return () =>
      pairs.forEach(([from, to]) => ip(`-n ${from} neighbour delete ${this.addressOf(to)} dev eth0`));
  }
}
