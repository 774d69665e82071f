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

// The series that shaders/arithmetic/prelude-f32.wgsl defines, and the arctangent's, as interpolants at Chebyshev's
// nodes on their ranges. With these coefficients, each leaves its function within a fifth of a roundoff.
const EXP_SERIES = memory.data<f64>([
  0.5, 0.1666666666666667, 0.04166666666666667, 0.008333333333326084, 0.0013888888888883711, 0.0001984126987500228,
  2.480158732567746e-5, 2.755725517000089e-6, 2.755727347871858e-7, 2.5105312729622103e-8, 2.09147553258932e-9,
]);
const SINH_SERIES = memory.data<f64>([
  0.16666666666666666, 0.008333333333330925, 0.00019841269836722418, 2.755731608381636e-6, 2.5051127944014188e-8,
  1.5917848524808262e-10,
]);
const COSH_SERIES = memory.data<f64>([
  0.5, 0.04166666666666664, 0.0013888888888880693, 2.4801587293630193e-5, 2.7557315544387844e-7, 2.087588326175103e-9,
  1.1367793938832811e-11,
]);
const ATANH_SERIES = memory.data<f64>([
  0.3333333333333335, 0.19999999999949136, 0.14285714313266668, 0.11111105521911244, 0.09091447873400714,
  0.0766575086060371, 0.0730958238859321,
]);
const ATAN_SERIES = memory.data<f64>([
  0.3333333333333333, 0.19999999999995438, 0.1428571428464918, 0.1111111101386139, 0.09090904521500148,
  0.07692181876696624, 0.06664492955081326, 0.058579884306572266, 0.05084610777582189, 0.0392074453205456,
  0.01914726376323698,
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

// Polynomials by Estrin's scheme, whose steps do not wait for each other as Horner's do.

function twoTerms(table: usize, x: v128): v128 {
  return mulAdd(v128.load64_splat(table + 8), x, v128.load64_splat(table));
}

function fourTerms(table: usize, x: v128): v128 {
  return mulAdd(twoTerms(table + 16, x), f64x2.mul(x, x), twoTerms(table, x));
}

function fourthPower(x: v128): v128 {
  const square = f64x2.mul(x, x);
  return f64x2.mul(square, square);
}

function sixTerms(table: usize, x: v128): v128 {
  return mulAdd(twoTerms(table + 32, x), fourthPower(x), fourTerms(table, x));
}

function sevenTerms(table: usize, x: v128): v128 {
  const high = mulAdd(v128.load64_splat(table + 48), f64x2.mul(x, x), twoTerms(table + 32, x));
  return mulAdd(high, fourthPower(x), fourTerms(table, x));
}

function elevenTerms(table: usize, x: v128): v128 {
  return mulAdd(sevenTerms(table + 32, x), fourthPower(x), fourTerms(table, x));
}

function reduce(x: v128, multiple: v128, high: f64, low: f64): v128 {
  return mulAdd(multiple, splat(-low), mulAdd(multiple, splat(-high), x));
}

export let expLessOne: v128 = f64x2(0, 0);

export function exponential(given: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(given, splat(LEAST_EXPONENT)), splat(LARGEST_EXPONENT));
  const rounded = mulAdd(x, splat(Math.LOG2E), splat(ROUNDER));
  const rest = reduce(x, f64x2.sub(rounded, splat(ROUNDER)), LN2_HIGH, LN2_LOW);
  const restLessOne = mulAdd(f64x2.mul(rest, rest), elevenTerms(EXP_SERIES, rest), rest);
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
  const s = mulAdd(f64x2.mul(rest, y), sixTerms(SINH_SERIES, y), rest);
  const cLessOne = f64x2.mul(y, sevenTerms(COSH_SERIES, y));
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
  const half = mulAdd(f64x2.mul(s, y), sevenTerms(ATANH_SERIES, y), s);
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
  let angle = mulAdd(f64x2.mul(t, minusSquare), elevenTerms(ATAN_SERIES, minusSquare), t);
  angle = f64x2.add(angle, v128.and(splat(Math.PI / 4), pastEighth));
  angle = v128.bitselect(f64x2.sub(splat(Math.PI / 2), angle), angle, steep);
  angle = v128.bitselect(f64x2.sub(splat(Math.PI), angle), angle, lessThan(x, 0));
  return v128.bitselect(f64x2.neg(angle), angle, lessThan(y, 0));
}
