// Runs the shell commands of the docs' guides as they are written.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { isInstalled, temporaryDirectory } from '../tools/harness/processes.js';
import { useService } from './support/modes.js';
import { LOOPBACK, startReceiver } from './support/receiver.js';

const service = useService('embedded', LOOPBACK);
const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');

test.skipIf(!isInstalled('jq') || !isInstalled('curl')).each([
  [
    // The other four go on from the dashboard's fit.
    'dashboard questions checks formulas model',
    /"converged": true[^]*probabilityPositive[^]*discount[^]*islands[^]*rankQ5[^]*elpdDifference[^]*\["product"\][^]*excess_zeros[^]*15TRUE[^]*b_discount/,
  ],
  [
    'recommender',
    /"predictiveUpper"[^]*"score"[^]*"seed"[^]*"L99"[^]*"similarity"[^]*student,rank,level,score[^]*"ndcg": 0/,
  ],
  ['nightly-refit', /"predictiveUpper"[^]*"added": 2[^]*"current": true[^]*"pinned": true[^]*last_good_refit/],
  ['api files', /"converged":true(?=[^]*"L36","count":52)[^]*"L57","count":48[^]*"decimal":"comma"[^]*missing_values/],
  ['clients', /sd_student__Intercept[^]*\.chain,\.iteration/],
])('the commands of the guides %s work', async (pages, expected) => {
  const text = pages
    .split(' ')
    .map((page) => read(`docs/${page}.md`))
    .join('');
  const script = [...text.matchAll(/```sh\n([^]*?)```/g)].map(([, commands]) => commands).join('');
  const env = { PATH: process.env.PATH, HOOK: (await startReceiver()).url };
  const strict = `set -euo pipefail\ncurl() { command curl --fail-with-body "$@"; }\n${script.replaceAll('http://localhost:8080', service.http.url)}`;
  expect((await promisify(execFile)('bash', ['-c', strict], { cwd: temporaryDirectory(), env })).stdout).toMatch(
    expected,
  );
});
