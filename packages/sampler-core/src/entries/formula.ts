// For the console: which columns a formula's response is made of.
export { parseFormula } from '../formula/formula.js';
