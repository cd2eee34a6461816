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

Why does a fit's time grow only in step with the size of its table? Crosshatch's samplers build on Papaspiliopoulos,
Roberts and Zanella, *Scalable inference for crossed random effects models*. This page computes that paper's results with
Crosshatch, and gives the paper's own figures in brackets. Nothing here is needed to use the service.

A **sampler** draws plausible values of everything unknown, and a **sweep** is its work from one draw to the next. Each
draw starts from the last, so a poor sampler needs many sweeps to get anywhere new. Its **mixing time** is about how
many, and 1 is the best there is. [Samplers](samplers.md) has the algorithms of these three:

| sampler | each sweep |
|---|---|
| \`gibbs\` | draws the **intercept**, which is the overall mean, and then each factor's effects in turn. A **factor** is a grouping column, such as the student, and each of its **levels** has an effect |
| \`collapsed\` | draws the intercept together with each factor's effects. It is the paper's proposal |
| \`auto\` | also draws small and nested factors together. It is the default, and is not in the paper |

## How fast do they mix on real data?

InstEval is 73,421 ratings of lectures at ETH Zurich, from the R package lme4. Its factors are the student \`s\` (2,972
levels), the lecturer \`d\` (1,128), the student's semester \`studage\` (4), the lecture's age \`lectage\` (6), whether it was
held for another department, \`service\` (2), and the department \`dept\` (14). Upload it, and send this to
\`POST /v1/mixing-analyses\`:

\`\`\`json
{ "dataset": "ds_…", "model": { "formula": "y ~ (1 | s) + (1 | d)" } }
\`\`\`

The job's \`result\` has a \`mixingTime\` for each of \`gibbs\`, \`collapsed\` and \`auto\`, which are the first row below. They
are calculated exactly, with the standard deviations of the effects and of the noise all held at 1. \`theory\` is what the
paper's formulas predict from the design. With more than two factors that for Gibbs is a conjecture, and there is none for
the collapsed sampler.

${instEvalMixingTimes(instEval)}

One factor with few levels costs Gibbs thousands of sweeps.

## What happens as the data grow?

This is the paper's Figure 1. Two factors have equally many levels, and a random tenth of their pairs have a row. Gibbs
slows down like the square root of the number of rows, while the collapsed sampler tends to independent draws.

${figureOne()}

## And when the standard deviations are unknown?

This is the paper's Table 1, and is what a real fit faces. It takes five factors of InstEval, flat priors (which favour no
value of a standard deviation), and 10 separate runs of 10,000 sweeps, of which the first 1,000 are thrown away. **PX**, or
parameter expansion, is an extra step that rescales a factor's effects and their standard deviation together.

The **ESS**, or effective sample size, is how many independent draws a run is worth. The first two tables give it per
sweep, so 1 is ideal and the machine does not matter. The paper's figures are worked out from its ESS per second and its
time per sweep. ā is the average of a factor's effects, σ with a factor is their standard deviation, and σ alone is that
of the noise. The third table is timed on one thread of ${HARDWARE}.

${tableOne(measured)}

A fit is as slow as its worst quantity. Collapsing mends the intercept and the averages, and \`auto\` also mends the
standard deviations.

The plots show the same as **autocorrelations**: how much a draw resembles the one that came \`lag\` sweeps before. The
sooner a curve falls to 0, the better.

${autocorrelationPlots(measured)}

## Where do ours differ?

These entries of Table 1 differ from the paper's by more than a factor of 1.5:

${largeDifferences(measured)}

- **The ESS is itself an estimate.** Ours is the rank-normalised ESS of split chains, and the paper does not name its own.
  Under \`gibbs\` a run holds only a handful of effective draws, and there estimators disagree widely.
- **ā under \`collapsed\`** is the plain average, of which the data say nothing that the intercept could not absorb. So each
  sweep draws it afresh, and its ESS per sweep must be near 1. The paper's lower figures would fit averages weighted by rows.
- **Times** compare WebAssembly here with R on the authors' machine, so only the ratios between schemes carry over.
- **Hamiltonian Monte Carlo**, the general-purpose sampler of Stan, is not run here. The paper gives it 1,112.6 s per 1,000
  iterations and a worst ESS per second of 0.08.
- **Figure 1** uses our own random designs, and the paper prints no numbers for it.
- **Mixing times** agree with every digit that the paper prints, except that its 36,687.0 is 36,687.07 here. It used the
  power method, an iteration that is slow to settle on so long a mixing time.
- **Parameter expansion** is not spelled out in the paper. [Samplers](samplers.md) gives our form of it.
- **Two misprints** are not followed. The formula for a level's effect under balanced cells, where all pairs of levels have
  equally many rows, needs the level's own mean where it has the grand mean. And the conditional distribution of the
  increments in the proof of Proposition 1 does not have mean 0. Our updates come from the paper's general formula.

## Run it again

This writes the page and its plots, in a minute or two. The text is in \`tools/reproduce/main.ts\`.

\`\`\`sh
Rscript -e 'write.csv(lme4::InstEval, "insteval.csv", row.names = FALSE)'
npm run reproduce -- insteval.csv
\`\`\`
`;
writeFileSync(new URL('../../docs/paper.md', import.meta.url), page);
console.log(page);
