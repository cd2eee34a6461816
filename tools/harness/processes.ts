// Starts and ends child processes.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Running {
  child: ChildProcess;
  /** All that it has printed, on both streams. */
  output(): string;
  /** Resolves to the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

const children = new Set<ChildProcess>();
const directories: string[] = [];
process.once('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  for (const directory of directories) rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
});

/** Removed when this process exits. */
export function temporaryDirectory(): string {
  const directory = mkdtempSync(join(process.env.HARNESS_TMPDIR ?? tmpdir(), 'crosshatch-harness-'));
  directories.push(directory);
  return directory;
}

export function isInstalled(command: string): boolean {
  return spawnSync(command, ['--version']).error === undefined;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Polls until `condition` holds, and says whether it did in time. */
export async function eventually(seconds: number, condition: () => Promise<boolean> | boolean): Promise<boolean> {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline; await sleep(25)) {
    if (
      await Promise.resolve()
        .then(condition)
        .catch(() => false)
    )
      return true;
  }
  return false;
}

/** Resolves once the process has printed `ready`, and rejects with its output if it exits first. */
export async function launch(
  command: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv,
  ready: RegExp,
): Promise<Running> {
  const child = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  children.add(child);
  const exited = once(child, 'close').finally(() => children.delete(child));
  let output = '';
  await new Promise<void>((resolve, reject) => {
    let isReady = false;
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk: Buffer) => {
        output += chunk.toString();
        if ((isReady ||= ready.test(output))) resolve();
      });
    }
    exited.then(() => reject(new Error(`${command} exited:\n${output}`)), reject);
  });
  return {
    child,
    output: () => output,
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      await exited;
      return child.exitCode;
    },
  };
}

/** Of a process on Linux: the CPU seconds that it has used, and its resident bytes now and at their peak. */
export function usageOf({ child: { pid } }: Pick<Running, 'child'>): {
  cpuSeconds: number;
  residentBytes: number;
  peakBytes: number;
} {
  const [userTicks, systemTicks] =
    readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11, 13) ?? [];
  const bytes = (field: string): number =>
    1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  return {
    cpuSeconds: (Number(userTicks) + Number(systemTicks)) / 100,
    residentBytes: bytes('VmRSS'),
    peakBytes: bytes('VmHWM'),
  };
}
