import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Vitest takes a large file for a long one. These are small, and would otherwise end the run on one core. */
class CalibrationFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = ({ moduleId }: TestSpecification): number => Number(moduleId.endsWith('calibration.test.ts'));
    return (await super.sort(files)).sort((first, second) => isLong(second) - isLong(first));
  }
}

export default defineConfig({
  test: {
    include: ['{packages,services}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000 } },
    // One more than the smallest machine has cores, since tests of the service spend much of their time waiting.
    maxWorkers: 3,
    sequence: { sequencer: CalibrationFirst },
    // Numeric tests run several times faster on the built code, loaded by Node itself.
    server: { deps: { external: [/\/dist\//] } },
  },
});
