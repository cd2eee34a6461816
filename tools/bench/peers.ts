// The peers, which run in R.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { temporaryDirectory } from '../harness/processes.js';

const SCRIPT = fileURLToPath(new URL('peers.R', import.meta.url));
const INSTALL =
  'apt-get install r-cran-lme4 r-cran-glmmtmb r-cran-mlmrev libopenblas0-pthread, and for brms also r-cran-brms r-cran-bh r-cran-rcppeigen r-base-dev';

export const FIVE_FACTORS = { formula: 'y ~ 1 + (1 | s) + (1 | d) + (1 | studage) + (1 | lectage) + (1 | dept)' };

/** Infinity if it is stopped at `limitSeconds`. */
export async function runPeer(args: readonly string[], blasThreads = 1, limitSeconds = 0): Promise<number> {
  // A pinned kernel would slow OpenBLAS down.
  const env = {
    ...process.env,
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    OPENBLAS_NUM_THREADS: String(blasThreads),
  };
  const { stdout } = await promisify(execFile)('Rscript', [SCRIPT, ...args], {
    env,
    timeout: Math.ceil(1000 * limitSeconds),
  }).catch((error: Error & { killed?: boolean }) => {
    if (error.killed) return { stdout: 'Infinity' };
    throw new Error(`${error.message}\nThe peers need: ${INSTALL}`);
  });
  return Number(stdout.trim().split('\n').at(-1));
}

let exported: Promise<string> | undefined;

/** The path of InstEval, as lme4 has it. */
export function instEval(): Promise<string> {
  const path = join(temporaryDirectory(), 'insteval.csv');
  return (exported ??= runPeer(['export', path]).then(() => path));
}
