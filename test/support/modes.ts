import { afterAll, beforeAll, describe } from 'vitest';
import { isInstalled } from '../../tools/harness/processes.js';
import { deploy, MODES } from '../../tools/harness/service.js';

const AVAILABLE_MODES = MODES.filter((mode) => mode === 'embedded' || isInstalled('redis-server'));

export function inEachMode(suite) {
  for (const mode of MODES) describe.skipIf(!AVAILABLE_MODES.includes(mode))(`${mode} mode`, () => suite(mode));
}

/** One deployment for the surrounding suite. The returned object is filled in before its first test. */
export function useService(mode, settings) {
  const service = {};
  beforeAll(
    async () => void Object.defineProperties(service, Object.getOwnPropertyDescriptors(await deploy(mode, settings))),
  );
  afterAll(() => service.stop());
  return service;
}
