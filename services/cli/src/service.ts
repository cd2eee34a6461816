// Starts the API, the worker or both on one storage, and stops them in order.
import { buildApp, isLoopback } from '@crosshatch/api';
import { openStorage } from '@crosshatch/storage';
import { ColumnHandover } from '@crosshatch/tables/side-by-side';
import { startWorker } from '@crosshatch/worker';
import type { Logger } from 'pino';
import type { Settings } from './settings.js';

export type Role = 'serve' | 'api' | 'worker';

export interface Service {
  /** Null for a worker alone. */
  address: string | null;
  close(): Promise<void>;
}

/** While Redis is away, each connection reports it every second. */
const REPEAT_MILLISECONDS = 10_000;
/** A client that keeps its connection busy does not keep the process alive for longer. */
const CONNECTION_GRACE_MILLISECONDS = 5000;

function storageErrorLogger(log: Logger): (error: unknown) => void {
  const recent = new Set<string>();
  return (error) => {
    const text = String(error);
    if (recent.has(text)) return;
    recent.add(text);
    setTimeout(() => recent.delete(text), REPEAT_MILLISECONDS).unref();
    log.error({ err: error }, 'storage error');
  };
}

export async function startService(role: Role, settings: Settings, log: Logger): Promise<Service> {
  if (role !== 'serve' && !('redisUrl' in settings.storage)) {
    throw new Error(`"${role}" shares its work with other processes, and needs REDIS_URL. Without Redis, use "serve".`);
  }
  const { keys, readOnlyKeys } = settings.api.access;
  if (role !== 'worker' && keys.length + readOnlyKeys.length === 0 && !isLoopback(settings.host)) {
    throw new Error(
      `With HOST=${settings.host} other machines could reach the service, so it needs CROSSHATCH_API_KEYS.`,
    );
  }
  const storage = await openStorage(settings.storage, storageErrorLogger(log));
  for (const warning of storage.warnings) log.warn(warning);
  const handover = role === 'serve' ? new ColumnHandover() : undefined;
  const app = role === 'worker' ? null : await buildApp(storage, settings.api, log, handover);
  const address = (await app?.listen({ host: settings.host, port: settings.port })) ?? null;
  const worker = role === 'api' ? null : startWorker(storage, settings.worker, log, handover);
  return {
    address,
    async close() {
      const timer = setTimeout(() => app?.server.closeAllConnections(), CONNECTION_GRACE_MILLISECONDS);
      await Promise.all([app?.close(), worker?.close()]);
      clearTimeout(timer);
      await storage.close();
    },
  };
}
