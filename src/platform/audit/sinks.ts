import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import type { Writable } from 'node:stream';
import { SYSLOG_FACILITIES, type SyslogTarget } from '../config/audit-settings.js';

const SYSLOG_INFO = 6;
const PIPE_EXIT_MS = 2000;

export interface Sink {
  /** Takes whole lines, or the rest of those that it took only in part. Returns how many bytes it took. */
  write(lines: Buffer): Promise<number>;
  /** A later write opens it again. */
  close(): Promise<void>;
}

/** Feeds a shell command, and starts it again if it ends. */
export class PipeSink implements Sink {
  private child: ChildProcessByStdio<Writable, null, null> | undefined;

  constructor(
    private readonly command: string,
    private readonly onLoss: (cause: Error) => void,
  ) {}

  async write(lines: Buffer): Promise<number> {
    const { stdin } = (this.child ??= this.start());
    await new Promise<void>((taken, failed) =>
      stdin.write(lines, (error) => (error ? failed(error) : taken())),
    );
    return lines.length;
  }

  async close(): Promise<void> {
    const { child } = this;
    this.child = undefined;
    if (child?.pid === undefined) return;
    child.stdin.end();
    await once(child, 'exit', { signal: AbortSignal.timeout(PIPE_EXIT_MS) }).catch(() => {
      child.stdin.destroy();
      process.kill(-Number(child.pid), 'SIGKILL');
    });
  }

  private start(): ChildProcessByStdio<Writable, null, null> {
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !name.startsWith('BURROW_')),
    );
    // In a group of its own, so that Ctrl-C does not end it before the last events. Its output is not ours to mix in.
    const child = spawn('sh', ['-c', this.command], {
      env,
      detached: true,
      stdio: ['pipe', process.stderr, process.stderr],
    });
    const onEnd = (reason: unknown): void => {
      if (this.child !== child) return;
      this.child = undefined;
      this.onLoss(new Error(`Its command ended (${String(reason)}), and may not have read the last events`));
    };
    child.on('error', onEnd).on('exit', (code, signal) => onEnd(signal ?? `exit code ${String(code)}`));
    child.stdin.on('error', () => undefined);
    return child;
  }
}

/** RFC 5424 over UDP. */
export class SyslogSink implements Sink {
  private socket: Socket | undefined;

  constructor(
    private readonly target: SyslogTarget,
    private readonly server: { host: string; port: number },
    private readonly onLoss: (cause: Error) => void,
  ) {}

  async write(lines: Buffer): Promise<number> {
    const socket = this.socket ?? (await this.connect());
    const { identity, facility } = this.target;
    const priority = (SYSLOG_FACILITIES.get(facility) ?? 0) * 8 + SYSLOG_INFO;
    const end = lines.indexOf('\n');
    const head = `<${priority}>1 ${new Date().toISOString()} ${hostname()} ${identity} ${process.pid} - - `;
    await new Promise<void>((sent, failed) => {
      socket.send([head, lines.subarray(0, end)], (error) => (error ? failed(error) : sent()));
    });
    return end + 1;
  }

  close(): Promise<void> {
    this.socket?.close();
    this.socket = undefined;
    return Promise.resolve();
  }

  /** Only a connected socket hears that nobody listens. */
  private async connect(): Promise<Socket> {
    const socket = (this.socket = createSocket(isIPv6(this.server.host) ? 'udp6' : 'udp4'));
    socket.connect(this.server.port, this.server.host);
    await once(socket, 'connect');
    return socket.on('error', this.onLoss);
  }
}

/** Node cannot open the local syslog's kind of socket, so `logger` from util-linux does. */
export function localSyslogCommand({ identity, facility, server }: SyslogTarget): string {
  const socket = server && 'path' in server ? ` --socket '${server.path.replaceAll("'", "'\\''")}'` : '';
  return `exec logger --socket-errors=on --size 8192 --tag ${identity} --priority ${facility}.info${socket}`;
}
