// Arithmetic in either precision. With f64 a value is one level's two chains. With f32 it is two levels' four.

export function isSingle<T>(): bool {
  return sizeof<T>() == 4;
}

export function join<T>(first: v128, second: v128): v128 {
  if (!isSingle<T>()) return first;
  return i64x2.shuffle(f32x4.demote_f64x2_zero(first), f32x4.demote_f64x2_zero(second), 0, 2);
}

export function forBoth<T>(value: v128): v128 {
  return join<T>(value, value);
}

export function firstOf<T>(value: v128): v128 {
  return isSingle<T>() ? f64x2.promote_low_f32x4(value) : value;
}

export function secondOf(value: v128): v128 {
  return f64x2.promote_low_f32x4(i64x2.shuffle(value, value, 1, 1));
}

/** a + b c */
export function plusProduct<T>(a: v128, b: v128, c: v128): v128 {
  return v128.add<T>(a, v128.mul<T>(b, c));
}

/** a − b c */
export function lessProduct<T>(a: v128, b: v128, c: v128): v128 {
  return v128.sub<T>(a, v128.mul<T>(b, c));
}

function dotOfTwo<T>(left: usize, right: usize): v128 {
  return plusProduct<T>(v128.mul<T>(v128.load(left), v128.load(right)), v128.load(left, 16), v128.load(right, 16));
}

function dotOfFour<T>(left: usize, right: usize): v128 {
  const third = v128.mul<T>(v128.load(left, 32), v128.load(right, 32));
  const rest = plusProduct<T>(third, v128.load(left, 48), v128.load(right, 48));
  return v128.add<T>(inline.always(dotOfTwo<T>(left, right)), rest);
}

/** Written out in pieces, since a turn of a loop costs more than an element. */
export function dotOf<T>(length: i32, left: usize, right: usize): v128 {
  let total = f64x2.splat(0);
  for (let rest = length >> 3; rest > 0; rest--, left += 128, right += 128) {
    const upper = inline.always(dotOfFour<T>(left + 64, right + 64));
    total = v128.add<T>(total, v128.add<T>(inline.always(dotOfFour<T>(left, right)), upper));
  }
  if (length & 4) {
    total = v128.add<T>(total, inline.always(dotOfFour<T>(left, right)));
    left += 64;
    right += 64;
  }
  if (length & 2) {
    total = v128.add<T>(total, inline.always(dotOfTwo<T>(left, right)));
    left += 32;
    right += 32;
  }
  return length & 1 ? plusProduct<T>(total, v128.load(left), v128.load(right)) : total;
}

/** The address of one of several vectors of this length that lie end to end. */
export function vectorAt(vectors: usize, length: i32, index: i32): usize {
  return vectors + (((index as usize) * (length as usize)) << 4);
}

/** The address of a row of a packed lower triangle. */
export function rowAt(system: usize, row: i32): usize {
  return system + (((row * (row + 1)) as usize) << 3);
}
