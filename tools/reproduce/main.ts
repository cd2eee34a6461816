// Rebuilds the results of the paper, and writes docs/paper.md with its figures.
// Usage: npm run reproduce -- INSTEVAL.csv
import { writeFileSync } from 'node:fs';
import { loadTable } from '../harness/load-table.js';
import { HARDWARE } from '../harness/report.js';
import { figureOne, instEvalMixingTimes } from './mixing-times.js';
import { autocorrelationPlots, largeDifferences, measureSchemes, tableOne } from './schemes.js';

const [path] = process.argv.slice(2);
if (!path) throw new Error('Usage: npm run reproduce -- INSTEVAL.csv');
const instEval = await loadTable(path);
const measured = await measureSchemes(instEval);

const page = `# The paper, reproduced

The results of Papaspiliopoulos, Roberts and Zanella, *Scalable inference for crossed random effects models*, computed
with Crosshatch. The paper's own figures stand in brackets. This page is written by

\`\`\`sh
Rscript -e 'write.csv(lme4::InstEval, "insteval.csv", row.names = FALSE)'
npm run reproduce -- insteval.csv
\`\`\`

InstEval is 73,421 ratings of lectures at ETH Zurich, from the R package lme4. Times are from one thread of ${HARDWARE}.

## Figure 1: mixing time as the data grow

Two factors with equally many levels, 90% of the cells missing at random, and all precisions 1. The Gibbs sampler slows
down like the square root of the number of observations, while the collapsed one tends to independent draws.

${figureOne()}

## Mixing times on InstEval

All precisions are 1. With more than two factors the theory for Gibbs is the paper's conjecture, and there is none for
the collapsed sampler.

${instEvalMixingTimes(instEval)}

## Table 1: unknown precisions

Five factors, flat priors on the standard deviations, and 10 chains of 10,000 sweeps of which the first 1,000 are
warm-up. The first two tables give effective draws per sweep, which do not depend on the machine; the paper's are worked
out from its ESS per second and its time per sweep. ā is a factor's average level.

${tableOne(measured)}

## Autocorrelations

${autocorrelationPlots(measured)}

## Where ours differ

- **Table 1.** These entries differ from the paper's by more than a factor of 1.5: ${largeDifferences(measured).join(', ') || 'none'}.
  Ours is the rank-normalised ESS of split chains, and the paper does not name its estimator. Under \`gibbs\` a run holds
  only a handful of effective draws, and there estimators disagree widely. Under \`collapsed\` a factor's plain average
  is a direction that only the prior sees, so each sweep draws it afresh and its ESS per sweep must be near 1; the paper's
  lower figures for ā would fit averages weighted by rows.
- **Times** compare WebAssembly here with R on the authors' machine, so only the ratios between schemes carry over.
- **Hamiltonian Monte Carlo** is not run here. The paper gives it 1,112.6 s per 1,000 iterations and a worst ESS per
  second of 0.08.
- **Figure 1** uses our own random designs, and the paper prints no numbers for it.
- **Mixing times** agree with every digit that the paper prints, except that its 36,687.0 is 36,687.07 here. It used the
  power method, which is slow to converge at that rate.
- **Parameter expansion** is not spelled out in the paper. [Samplers](samplers.md) gives our form of it.
- **Two misprints** are not followed. The conditional for balanced cells needs the level's own mean where it has the
  grand mean, and the conditional of the increments in the proof of Proposition 1 does not have mean 0. The updates
  here come from the general conditional.
`;
writeFileSync(new URL('../../docs/paper.md', import.meta.url), page);
console.log(page);
