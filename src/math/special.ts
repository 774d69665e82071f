/** (eˣ − 1)/x, which is 1 at 0. */
export function exprel(x: number): number {
  return x === 0 ? 1 : Math.expm1(x) / x;
}

/** ln(1 + x)/x, which is 1 at 0. */
export function logrel(x: number): number {
  return x === 0 ? 1 : Math.log1p(x) / x;
}

const LEAST_NORMAL = 2 ** -1022;

/** ln(a/b), with its digits kept when the quotient is near 1 or out of range. */
export function logRatio(a: number, b: number): number {
  const ratio = a / b;
  if (!(ratio >= LEAST_NORMAL && ratio < Infinity)) return Math.log(a) - Math.log(b);
  return a > b / 2 ? Math.log1p((a - b) / b) : Math.log(ratio);
}

/** eˣ − 1 − x, without the cancellation near 0. */
export function expBeyondLinear(x: number): number {
  if (Math.abs(x) > 0.01) return Math.expm1(x) - x;
  return ((x * x) / 2) * (1 + (x / 3) * (1 + (x / 4) * (1 + (x / 5) * (1 + (x / 6) * (1 + x / 7)))));
}

/** B₂ₖ / (2k (2k − 1)), the coefficients of Stirling's series. From 12 upwards they give every digit. */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
const STIRLING_FROM = 12;

/** Below this, Γ underflows. */
const LEAST_ARGUMENT = -170;

/** Γ(x), which is infinite at its poles. */
export function gamma(x: number): number {
  if (!(x > LEAST_ARGUMENT)) return NaN;
  let shifted = x;
  let product = 1;
  while (shifted < STIRLING_FROM) product *= shifted++;
  const series = STIRLING.reduceRight((sum, coefficient) => coefficient + sum / shifted ** 2, 0) / shifted;
  // In two halves, since the power overflows before Γ does.
  const halfPower = shifted ** ((shifted - 0.5) / 2);
  return (Math.sqrt(2 * Math.PI) * Math.exp(series) * halfPower * Math.exp(-shifted) * halfPower) / product;
}

/** Γ′(x)/Γ(x). */
export function digamma(x: number): number {
  if (!(x > LEAST_ARGUMENT)) return NaN;
  let shifted = x;
  let reciprocals = 0;
  while (shifted < STIRLING_FROM) reciprocals += 1 / shifted++;
  const series = STIRLING.reduceRight((sum, coefficient, k) => ((2 * k + 1) * coefficient + sum) / shifted ** 2, 0);
  return Math.log(shifted) - 0.5 / shifted - series - reciprocals;
}
