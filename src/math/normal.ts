// The normal law's tail, through Mills's ratio R(z) = Φ(−z)/φ(z) = √(π/2) erfcx(z/√2), which does not underflow.

export const SQRT_TWO_PI: number = Math.sqrt(2 * Math.PI);
export const LOG_SQRT_TWO_PI: number = Math.log(SQRT_TWO_PI);

// R = P/Q, highest power first: to 2e-17 in value and 3e-15 in slope before rounding. Fitted with mpmath at 90 digits,
// by least squares on P/R − Q reweighted by 1/Q five times, at z = 4 (1 + y)/(1 − y) − 1 for 160 Chebyshev nodes y.
const NUMERATOR = new Float64Array([
  0, 1, 37.992052608911685, 699.7355564100704, 8200.732463691782, 67701.36628092593, 412498.9423237354,
  1891437.9818933627, 6532229.921784811, 16696733.611842275, 30243343.126569506, 35271889.4456934, 20425077.35712351,
]);
const DENOMINATOR = new Float64Array([
  1, 37.99205260891165, 700.7355564100916, 8238.724516295979, 68399.10183786039, 420623.69064754184, 1957749.8785720046,
  6928707.273178207, 18459693.282625396, 36029752.21960643, 48811951.24455386, 41145904.11674651, 16296853.87645304,
]);
const FITTED_FROM = -1;
/** From here R(z) is 1/z to every digit, and the polynomials would go on to overflow. */
const RECIPROCAL_FROM = 1e9;

function fittedRatio(z: number): number {
  if (z > RECIPROCAL_FROM) return 1 / z;
  let p = 0;
  let q = 1;
  for (let i = 1; i < DENOMINATOR.length; i++) {
    p = p * z + NUMERATOR[i];
    q = q * z + DENOMINATOR[i];
  }
  return p / q;
}

/** R(z) = Φ(−z)/φ(z). */
export function millsRatio(z: number): number {
  // Below 0 the polynomials alternate in sign, and the reflection keeps more digits.
  return z < 0 ? SQRT_TWO_PI * Math.exp((z * z) / 2) - fittedRatio(-z) : fittedRatio(z);
}

/** (R(low) − R(high))/(high − low), for |low| ≤ high < 1e25. It keeps its digits however close they are. */
export function millsDecline(low: number, high: number): number {
  if (low < FITTED_FROM) return (millsRatio(low) - millsRatio(high)) / (high - low);
  if (low > RECIPROCAL_FROM) return 1 / (low * high);
  // Horner's rule at `low` divides by z − low; the quotient at `high` is the polynomial's divided difference.
  let p = 0;
  let q = 1;
  let pSlope = 0;
  let qSlope = 0;
  for (let i = 1; i < DENOMINATOR.length; i++) {
    pSlope = pSlope * high + p;
    qSlope = qSlope * high + q;
    p = p * low + NUMERATOR[i];
    q = q * low + DENOMINATOR[i];
  }
  return ((p / q) * qSlope - pSlope) / (q + (high - low) * qSlope);
}

/** The z ≥ 0 with ln Φ(−z) = `logTail`, to 0.4%. */
export function roughTailQuantile(logTail: number): number {
  // z²/w goes from π/2 to 2. The pace between them is a least-squares fit.
  const w = Math.max(-logTail - Math.log(4 - 4 * Math.exp(logTail)), 0);
  return Math.sqrt(w * (2 - (2 - Math.PI / 2) / (1 + 0.1032 * w)));
}
