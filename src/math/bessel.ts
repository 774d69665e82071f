/** The table is in ln x, with so many entries to a unit, and is read through so many of them. */
const [PER_UNIT, POINTS] = [16, 8];
const BINOMIALS = [1, -7, 21, -35, 35, -21, 7, -1];
const table = new Map<number, number>();

/** K₁(x) = ∫ exp(−x cosh t) cosh t dt over t > 0, on which the trapezoidal rule converges geometrically. */
function byQuadrature(x: number): number {
  const step = Math.min(0.2, 0.5 / Math.sqrt(x));
  let sum = 0.5;
  for (let t = step, term = 1; term > 1e-18 * sum; t += step) {
    term = Math.exp(-2 * x * Math.sinh(t / 2) ** 2) * Math.cosh(t);
    sum += term;
  }
  return Math.log(x * step * sum);
}

/** ln(x eˣ K₁(x)), to about thirteen digits. */
export function logScaledBessel(x: number): number {
  const place = PER_UNIT * Math.log(x);
  const first = Math.floor(place) + 1 - POINTS / 2;
  let [sum, total] = [0, 0];
  for (let entry = first; entry < first + POINTS; entry++) {
    let value = table.get(entry);
    if (value === undefined) {
      value = byQuadrature(Math.exp(entry / PER_UNIT));
      table.set(entry, value);
    }
    if (place === entry) return value;
    const weight = BINOMIALS[entry - first] / (place - entry);
    sum += weight * value;
    total += weight;
  }
  return sum / total;
}
