// The state of a soak that is stuck, which shows whether the service or Redis itself has failed to recover.
import type { Running } from '../../harness/processes.js';
import type { Rig } from './rig.js';

const LOG_LINES = 25;

function endOfLog(running: Running): string {
  return running.output().split('\n').slice(-LOG_LINES).join('\n');
}

export async function describeRig({ redis, processes }: Rig): Promise<string> {
  const parts: string[] = [];
  for (const server of [...redis.servers, ...redis.sentinels]) {
    const state = await server.call('info', 'replication', 'sentinel').then(String, String);
    parts.push(`== ${server.url}`, state, endOfLog(server));
  }
  for (const running of processes) parts.push(`== ${running.child.spawnargs.at(-1)}`, endOfLog(running));
  return parts.join('\n');
}
