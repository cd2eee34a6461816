// One sweep of the engine for links.
import type { Chain } from './chain.js';
import { RowReader } from './rows/reader.js';
import { SCALE_METHOD } from './state.js';
import { drawInterceptAgainstLevels, drawScalesGivenLevels, repeatCentredDraws } from './updates/centred.js';
import { drawFamilyParameters } from './updates/family.js';
import { moveFixedEffects } from './updates/fixed-effects.js';
import { moveLevels } from './updates/levels.js';
import { moveInterceptAndScale } from './updates/scale-newton.js';
import { sliceCovariance } from './updates/scale-slices.js';
import { stretchLatentScale } from './updates/stretch.js';
import { moveThresholds } from './updates/thresholds.js';
import { closeWindow, isLearning, observeLevels } from './warm-up/windows.js';

/** While `adaptation` is the number of the sweep, and not null, it tunes its proposals. */
export function sweep(chain: Chain, adaptation: number | null): void {
  const { design, state } = chain;
  const [adapts, learns] = [adaptation !== null, isLearning(chain, adaptation)];
  const mode = adapts ? 'adapt' : 'sample';

  for (let factor = 0; factor < state.factors.length; factor++) {
    const rows = new RowReader(chain, factor);
    const {
      current,
      core,
      scaleMethod: [method],
    } = rows.own;
    // The Newton move takes care of an intercept that stands alone.
    const movesFixed =
      core !== null && (method !== SCALE_METHOD.newton || design.fixed.width > Number(design.fixed.hasIntercept));
    rows.read(current, { gradient: true, curvature: learns, patternSlopes: movesFixed });
    if (learns) observeLevels(rows);

    if (movesFixed) moveFixedEffects(rows, mode);
    if (method === SCALE_METHOD.newton) moveInterceptAndScale(rows, mode);
    if (method === SCALE_METHOD.slice) sliceCovariance(rows, adapts);
    moveLevels(rows);
    if (factor === design.smallest) {
      drawFamilyParameters(rows, adapts);
      if (state.thresholds) moveThresholds(rows, state.thresholds, mode);
    }
    drawInterceptAgainstLevels(chain, factor);
    drawScalesGivenLevels(chain, factor, adapts);
  }
  repeatCentredDraws(chain, adapts);
  if (state.stretch.isOn[0]) stretchLatentScale(chain, adapts);
  if (adaptation !== null) closeWindow(chain, adaptation);
}
