import { expect } from 'vitest';

export function expectProblem({ status, headers, body }, expectedStatus, code, detail = /./) {
  expect({ status, body }).toMatchObject({
    status: expectedStatus,
    body: { status: expectedStatus, code, detail: expect.stringMatching(detail) },
  });
  expect(headers.get('content-type')).toBe('application/problem+json');
  if (status === 422) expect(body.errors[0]).toEqual({ pointer: expect.any(String), detail: expect.any(String) });
}
