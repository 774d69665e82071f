// Real functions of two f64 at a time. A function with more than one result leaves the others in the variables above it.

/** Its square overflows, which is how the planner's rounding check tells a clamped moment from a true one. */
const LARGEST_EXPONENT: f64 = 400;
const LEAST_EXPONENT: f64 = -300;
const LARGEST_ANGLE: f64 = 1e15;
/** Adding this rounds to an integer, and leaves it in the low bits. */
const ROUNDER: f64 = 6755399441055744;
// Each constant in two parts, the first short enough for its multiples to be exact.
const LN2_HIGH: f64 = 0.6931471824645996;
const LN2_LOW: f64 = -1.904654299957768e-9;
const HALF_PI_HIGH: f64 = 1.5707963705062866;
const HALF_PI_LOW: f64 = -4.3711390001862426e-8;

// Taylor coefficients, of the series that shaders/arithmetic/prelude-f32.wgsl defines.
const EXP_SERIES = memory.data<f64>([
  1.0 / 2.0,
  1.0 / 6.0,
  1.0 / 24.0,
  1.0 / 120.0,
  1.0 / 720.0,
  1.0 / 5040.0,
  1.0 / 40320.0,
  1.0 / 362880.0,
  1.0 / 3628800.0,
  1.0 / 39916800.0,
  1.0 / 479001600.0,
  1.0 / 6227020800.0,
]);
const SINH_SERIES = memory.data<f64>([
  1.0 / 6.0,
  1.0 / 120.0,
  1.0 / 5040.0,
  1.0 / 362880.0,
  1.0 / 39916800.0,
  1.0 / 6227020800.0,
  1.0 / 1307674368000.0,
  1.0 / 355687428096000.0,
]);
const COSH_SERIES = memory.data<f64>([
  1.0 / 2.0,
  1.0 / 24.0,
  1.0 / 720.0,
  1.0 / 40320.0,
  1.0 / 3628800.0,
  1.0 / 479001600.0,
  1.0 / 87178291200.0,
  1.0 / 20922789888000.0,
]);
const ATANH_SERIES = memory.data<f64>([
  1.0 / 3.0,
  1.0 / 5.0,
  1.0 / 7.0,
  1.0 / 9.0,
  1.0 / 11.0,
  1.0 / 13.0,
  1.0 / 15.0,
  1.0 / 17.0,
  1.0 / 19.0,
  1.0 / 21.0,
  1.0 / 23.0,
  1.0 / 25.0,
  1.0 / 27.0,
  1.0 / 29.0,
  1.0 / 31.0,
  1.0 / 33.0,
  1.0 / 35.0,
  1.0 / 37.0,
  1.0 / 39.0,
  1.0 / 41.0,
]);

export function splat(x: f64): v128 {
  return f64x2.splat(x);
}

export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

function lessThan(x: v128, limit: f64): v128 {
  return f64x2.lt(x, splat(limit));
}

/** Four terms by Estrin's scheme, whose steps do not wait for each other as Horner's do. */
function fourTerms(table: usize, x: v128): v128 {
  const low = mulAdd(v128.load64_splat(table + 8), x, v128.load64_splat(table));
  const high = mulAdd(v128.load64_splat(table + 24), x, v128.load64_splat(table + 16));
  return mulAdd(high, f64x2.mul(x, x), low);
}

function fourthPower(x: v128): v128 {
  const square = f64x2.mul(x, x);
  return f64x2.mul(square, square);
}

function eightTerms(table: usize, x: v128): v128 {
  return mulAdd(fourTerms(table + 32, x), fourthPower(x), fourTerms(table, x));
}

function twelveTerms(table: usize, x: v128): v128 {
  return mulAdd(eightTerms(table + 32, x), fourthPower(x), fourTerms(table, x));
}

function twentyTerms(table: usize, x: v128): v128 {
  const fourth = fourthPower(x);
  return mulAdd(twelveTerms(table + 64, x), f64x2.mul(fourth, fourth), eightTerms(table, x));
}

function reduce(x: v128, multiple: v128, high: f64, low: f64): v128 {
  return mulAdd(multiple, splat(-low), mulAdd(multiple, splat(-high), x));
}

export let expLessOne: v128 = f64x2(0, 0);

export function exponential(given: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(given, splat(LEAST_EXPONENT)), splat(LARGEST_EXPONENT));
  const rounded = mulAdd(x, splat(Math.LOG2E), splat(ROUNDER));
  const rest = reduce(x, f64x2.sub(rounded, splat(ROUNDER)), LN2_HIGH, LN2_LOW);
  const restLessOne = mulAdd(f64x2.mul(rest, rest), twelveTerms(EXP_SERIES, rest), rest);
  const power = i64x2.add(i64x2.shl(rounded, 52), splat(1));
  expLessOne = mulAdd(restLessOne, power, f64x2.sub(power, splat(1)));
  return mulAdd(restLessOne, power, power);
}

export let sine: v128 = f64x2(0, 0);
export let cosineLessOne: v128 = f64x2(0, 0);

export function cosine(given: v128): v128 {
  const angle = v128.andnot(given, f64x2.gt(f64x2.abs(given), splat(LARGEST_ANGLE)));
  const quarters = mulAdd(angle, splat(2 / Math.PI), splat(ROUNDER));
  const rest = reduce(angle, f64x2.sub(quarters, splat(ROUNDER)), HALF_PI_HIGH, HALF_PI_LOW);
  const y = f64x2.neg(f64x2.mul(rest, rest));
  const s = mulAdd(f64x2.mul(rest, y), eightTerms(SINH_SERIES, y), rest);
  const cLessOne = f64x2.mul(y, eightTerms(COSH_SERIES, y));
  const c = f64x2.add(cLessOne, splat(1));
  const even = i64x2.eq(i64x2.shl(quarters, 63), splat(0));
  const flip = i64x2.shl(i64x2.shr_u(quarters, 1), 63);
  const result = v128.xor(v128.bitselect(c, f64x2.neg(s), even), flip);
  sine = v128.xor(v128.bitselect(s, c, even), flip);
  cosineLessOne = v128.bitselect(cLessOne, f64x2.sub(result, splat(1)), i64x2.eq(i64x2.shl(quarters, 62), splat(0)));
  return result;
}

/** ln(x), given also x − 1, which the caller may know better. */
export function logarithm(x: v128, xLessOne: v128): v128 {
  const biased = i64x2.shr_u(f64x2.mul(f64x2.pmax(x, splat(1e-300)), splat(Math.SQRT2)), 52);
  const doublings = f64x2.sub(i64x2.add(splat(ROUNDER), biased), splat(ROUNDER + 1023));
  const scaled = f64x2.mul(x, i64x2.shl(i64x2.sub(i64x2.splat(2046), biased), 52));
  const rest = v128.bitselect(xLessOne, f64x2.sub(scaled, splat(1)), f64x2.eq(doublings, splat(0)));
  const s = f64x2.div(rest, f64x2.add(rest, splat(2)));
  const y = f64x2.mul(s, s);
  const half = mulAdd(f64x2.mul(s, y), twelveTerms(ATANH_SERIES, y), s);
  return mulAdd(doublings, splat(Math.LN2), f64x2.add(half, half));
}

/** The angle of the point (x, y), in (−π, π]. */
export function angleOf(x: v128, y: v128): v128 {
  const steep = f64x2.gt(f64x2.abs(y), f64x2.abs(x));
  const short = f64x2.abs(v128.bitselect(x, y, steep));
  const long = f64x2.pmax(f64x2.abs(v128.bitselect(y, x, steep)), splat(1e-300));
  const pastEighth = f64x2.gt(short, f64x2.mul(long, splat(Math.SQRT2 - 1)));
  const t = f64x2.div(f64x2.sub(short, v128.and(long, pastEighth)), f64x2.add(long, v128.and(short, pastEighth)));
  const minusSquare = f64x2.neg(f64x2.mul(t, t));
  let angle = mulAdd(f64x2.mul(t, minusSquare), twentyTerms(ATANH_SERIES, minusSquare), t);
  angle = f64x2.add(angle, v128.and(splat(Math.PI / 4), pastEighth));
  angle = v128.bitselect(f64x2.sub(splat(Math.PI / 2), angle), angle, steep);
  angle = v128.bitselect(f64x2.sub(splat(Math.PI), angle), angle, lessThan(x, 0));
  return v128.bitselect(f64x2.neg(angle), angle, lessThan(y, 0));
}
