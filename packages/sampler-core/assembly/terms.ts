// Between the rows of a tile and a vector of coefficients. An address of 0 stands for all codes 0, or all values 1.
import { addProduct, at, integerAt, put } from './lanes';
import { datum } from './likelihoods/row';

export function addTerm(
  length: i32,
  codes: usize,
  values: usize,
  coefficients: usize,
  base: usize,
  target: usize,
): void {
  if (codes && values) {
    for (let i = 0; i < length; i++)
      put(target, i, addProduct(at(base, i), datum(values, i), at(coefficients, integerAt(codes, i))));
  } else if (codes) {
    for (let i = 0; i < length; i++) put(target, i, f64x2.add(at(base, i), at(coefficients, integerAt(codes, i))));
  } else {
    const coefficient = at(coefficients, 0);
    for (let i = 0; i < length; i++)
      put(
        target,
        i,
        values ? addProduct(at(base, i), datum(values, i), coefficient) : f64x2.add(at(base, i), coefficient),
      );
  }
}

export function sumTerm(length: i32, codes: usize, values: usize, source: usize, sums: usize): void {
  if (codes) {
    for (let i = 0; i < length; i++) {
      const code = integerAt(codes, i);
      put(
        sums,
        code,
        values ? addProduct(at(sums, code), datum(values, i), at(source, i)) : f64x2.add(at(sums, code), at(source, i)),
      );
    }
    return;
  }
  let total = at(sums, 0);
  for (let i = 0; i < length; i++)
    total = values ? addProduct(total, datum(values, i), at(source, i)) : f64x2.add(total, at(source, i));
  put(sums, 0, total);
}
