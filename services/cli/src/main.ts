#!/usr/bin/env node
// The crosshatch command.
import { exampleCommand } from '@crosshatch/api';
import { pino } from 'pino';
import { startService, type Role } from './service.js';
import { readSettings } from './settings.js';

const ROLES: readonly Role[] = ['serve', 'api', 'worker'];

async function run(role: Role): Promise<void> {
  const { settings, unknown } = readSettings(process.env);
  const log = pino({ level: settings.logLevel }, pino.destination(2));
  for (const name of unknown) log.warn(`${name} is not a setting, and has no effect`);
  const service = await startService(role, settings, log);

  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => void (stopping ??= service.close().then(() => process.exit(0))));
  }

  const store = 'redisUrl' in settings.storage ? 'Redis' : settings.storage.dataDirectory;
  if (service.address === null) console.log(`Crosshatch is taking jobs from ${store}.`);
  else
    console.log(
      `Crosshatch is serving at ${service.address} with its data in ${store}.\nFit a simulated example with:\n\n  ${exampleCommand(service.address)}\n`,
    );
}

try {
  const role = ROLES.find((name) => name === process.argv[2]);
  if (!role) throw new Error(`Usage: crosshatch ${ROLES.join(' | ')}`);
  await run(role);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
