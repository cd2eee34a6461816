import { afterAll, beforeAll, describe, expect } from 'vitest';
import { hasRedis } from '../../tools/harness/redis.js';
import { deploy, MODES } from '../../tools/harness/service.js';

const AVAILABLE_MODES = MODES.filter((mode) => mode === 'embedded' || hasRedis());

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

export function expectProblem({ status, headers, body }, expectedStatus, code, detail = /./) {
  expect({ status, body }).toMatchObject({
    status: expectedStatus,
    body: { status: expectedStatus, code, detail: expect.stringMatching(detail) },
  });
  expect(headers.get('content-type')).toBe('application/problem+json');
  if (status === 422) expect(body.errors[0]).toEqual({ pointer: expect.any(String), detail: expect.any(String) });
}
