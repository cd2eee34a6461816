export { gram } from './gram';
export { drawLevels, tabulate } from './levels';
export { addScaledSystem, affine, dots, rescale, sumResiduals, sumSlopes } from './vectors';
