// Products with a table of rows, for up to two covariates of each side. A shape has a bit for each array that is given.
import { addProduct, at, integerAt, put, subtractAt } from '../lanes';

const OWN_FIRST = 1;
const OWN_SECOND = 2;
const PARTNER_FIRST = 4;
const PARTNER_SECOND = 8;

function covariate(values: usize, row: usize): v128 {
  return v128.load64_splat(values + (row << 3));
}

function pass(
  shape: i32,
  scatters: bool,
  levels: i32,
  starts: usize,
  offsets: usize,
  ownFirst: usize,
  ownSecond: usize,
  partnerFirst: usize,
  partnerSecond: usize,
  own: usize,
  ownStride: usize,
  partner: usize,
  partnerStride: usize,
): void {
  const ownNext = own + ownStride;
  let row = integerAt(starts, 0) as usize;
  for (let level = 0; level < levels; level++) {
    const end = integerAt(starts, level + 1) as usize;
    let first = at(own, level);
    let second = shape & OWN_SECOND ? at(ownNext, level) : first;
    for (; row < end; row++) {
      const other = partner + load<u32>(offsets + (row << 2));
      if (scatters) {
        let value = shape & OWN_FIRST ? f64x2.mul(first, covariate(ownFirst, row)) : first;
        if (shape & OWN_SECOND) value = addProduct(value, second, covariate(ownSecond, row));
        subtractAt(other, shape & PARTNER_FIRST ? f64x2.mul(value, covariate(partnerFirst, row)) : value);
        if (shape & PARTNER_SECOND) subtractAt(other + partnerStride, f64x2.mul(value, covariate(partnerSecond, row)));
      } else {
        let value = v128.load(other);
        if (shape & PARTNER_FIRST) value = f64x2.mul(value, covariate(partnerFirst, row));
        if (shape & PARTNER_SECOND)
          value = addProduct(value, v128.load(other + partnerStride), covariate(partnerSecond, row));
        first = f64x2.sub(first, shape & OWN_FIRST ? f64x2.mul(value, covariate(ownFirst, row)) : value);
        if (shape & OWN_SECOND) second = f64x2.sub(second, f64x2.mul(value, covariate(ownSecond, row)));
      }
    }
    if (scatters) continue;
    put(own, level, first);
    if (shape & OWN_SECOND) put(ownNext, level, second);
  }
}

/** The common shapes each get a loop of their own, in which no branch is left. */
// prettier-ignore
function passByShape(
  scatters: bool,
  levels: i32, starts: usize, offsets: usize, u0: usize, u1: usize, v0: usize, v1: usize,
  own: usize, ownStride: usize, partner: usize, stride: usize,
): void {
  const shape = (u0 ? OWN_FIRST : 0) | (u1 ? OWN_SECOND : 0) | (v0 ? PARTNER_FIRST : 0) | (v1 ? PARTNER_SECOND : 0);
  const both = OWN_SECOND | PARTNER_SECOND;
  if (shape == OWN_SECOND) inline.always(pass(OWN_SECOND, scatters, levels, starts, offsets, u0, u1, v0, v1, own, ownStride, partner, stride));
  else if (shape == PARTNER_SECOND) inline.always(pass(PARTNER_SECOND, scatters, levels, starts, offsets, u0, u1, v0, v1, own, ownStride, partner, stride));
  else if (shape == both) inline.always(pass(both, scatters, levels, starts, offsets, u0, u1, v0, v1, own, ownStride, partner, stride));
  else pass(shape, scatters, levels, starts, offsets, u0, u1, v0, v1, own, ownStride, partner, stride);
}

// prettier-ignore
export function gatherRows(
  levels: i32, starts: usize, offsets: usize, u0: usize, u1: usize, v0: usize, v1: usize,
  own: usize, ownStride: usize, partner: usize, stride: usize,
): void {
  inline.always(passByShape(false, levels, starts, offsets, u0, u1, v0, v1, own, ownStride, partner, stride));
}

// prettier-ignore
export function scatterRows(
  levels: i32, starts: usize, offsets: usize, u0: usize, u1: usize, v0: usize, v1: usize,
  own: usize, ownStride: usize, partner: usize, stride: usize,
): void {
  inline.always(passByShape(true, levels, starts, offsets, u0, u1, v0, v1, own, ownStride, partner, stride));
}
