// Runs the service until it is told to stop.
import { exampleCommand } from '@crosshatch/api';
import { pino } from 'pino';
import { startService, type Role } from '../service.js';
import { readSettings } from '../settings.js';

export async function serve(role: Role): Promise<void> {
  const { settings, unknown } = readSettings(process.env);
  const log = pino({ level: settings.logLevel }, pino.destination(2));
  for (const name of unknown) log.warn(`${name} is not a setting, and has no effect`);
  const service = await startService(role, settings, log);

  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => void (stopping ??= service.close().then(() => process.exit(0))));

  const store = 'redisUrl' in settings.storage ? 'Redis' : settings.storage.dataDirectory;
  if (service.address === null) return console.log(`Crosshatch is taking jobs from ${store}.`);
  const key = settings.api.access.keys.length ? ' -H "Authorization: Bearer $CROSSHATCH_API_KEY"' : '';
  console.log(
    `Crosshatch is serving at ${service.address} with its data in ${store}.\nOpen that address, or fit a simulated example with:\n\n  ${exampleCommand(service.address)}${key}\n`,
  );
}
