// Heston's variance on Chebyshev nodes. Its generator needs no condition at 0, so Feller's does not matter.

import { bisect } from "../../../math/bisect.js";
import { exprel } from "../../../math/special.js";
import type { Path } from "../../barrier/leg.js";

/** The put's variance drifts at inflow − reversion × v. */
interface Variance {
  v0: number;
  inflow: number;
  reversion: number;
  xi: number;
  rho: number;
}

/** The nodes run from 0 to `top`, about evenly in ln(1 + v/unit), and up to 1 + `pull` times as densely near `focus`. */
export interface Span {
  unit: number;
  top: number;
  focus: number;
  pull: number;
}

export interface Layers {
  variances: number[];
  /** Those that read today's variance. */
  weights: number[];
  /** The generator is constant + iu × linear + (iu)² × quadratic. Each is a matrix, by rows. */
  parts: [constant: Float64Array, linear: Float64Array, quadratic: Float64Array];
}

/** Keeps a variance that explodes under the dual measure, or is always 0, within range. */
const [LEAST_TOP, MOST_TOP] = [1e-10, 1e6];
/** The top is at least this many times the mean, which keeps the fading away from a variance that hardly moves. */
const HEADROOM = 4;
const FOCUS_WIDTH = 0.3;

/** Under the dual measure, the correlation feeds the variance's drift and changes sign. */
export function varianceOf({ model, terms }: Path): Variance {
  const { v0, kappa, theta, xi, rho } = model.values;
  const inflow = kappa * theta;
  return terms.isCall
    ? { v0, inflow, reversion: kappa - rho * xi, xi, rho: -rho }
    : { v0, inflow, reversion: kappa, xi, rho };
}

export function meanAt({ v0, inflow, reversion }: Variance, time: number): number {
  return v0 * Math.exp(-reversion * time) + inflow * time * exprel(-reversion * time);
}

/** The root of the variance is about normal in its tail, which it has some chances to reach before maturity. */
export function topOf(variance: Variance, maturity: number, depth: number): number {
  const { v0, reversion, xi } = variance;
  const tail = (xi ** 2 / 2) * maturity * exprel(-reversion * maturity);
  const chances = Math.log1p(Math.max(reversion, 0) * maturity);
  const mean = Math.max(v0, meanAt(variance, maturity));
  const top = Math.max((Math.sqrt(mean) + Math.sqrt(tail * (depth + chances))) ** 2, HEADROOM * mean);
  return Math.min(Math.max(top, LEAST_TOP), Math.max(MOST_TOP, HEADROOM * v0));
}

/** Trefethen's matrix, for nodes with these barycentric weights. */
function slopesOf(nodes: number[], barycentric: number[]): number[][] {
  return nodes.map((own, i) => {
    const row = nodes.map((other, j) => (i === j ? 0 : barycentric[j] / barycentric[i] / (own - other)));
    row[i] = -row.reduce((sum, entry) => sum + entry);
    return row;
  });
}

/** The coordinate in which the nodes are Chebyshev's, and its first two derivatives, at u = ln(1 + v/unit). */
function coordinateAt(u: number, { unit, focus, pull }: Span): [value: number, slope: number, bend: number] {
  const centre = Math.log1p(focus / unit);
  const z = (u - centre) / FOCUS_WIDTH;
  const root = Math.hypot(1, z);
  const value = u + pull * FOCUS_WIDTH * (Math.asinh(z) + Math.asinh(centre / FOCUS_WIDTH));
  return [value, 1 + pull / root, (-pull * z) / (FOCUS_WIDTH * root ** 3)];
}

export function layersOf({ v0, inflow, reversion, xi, rho }: Variance, span: Span, count: number): Layers {
  const { unit, top } = span;
  const highest = Math.log1p(top / unit);
  const [length] = coordinateAt(highest, span);
  const nodes = Array.from({ length: count }, (_, i) => length * Math.sin((Math.PI * i) / (2 * (count - 1))) ** 2);
  const barycentric = nodes.map((_, i) => (-1) ** i * (i === 0 || i === count - 1 ? 0.5 : 1));
  const logs = nodes.map((node) => bisect((u) => coordinateAt(u, span)[0] < node, 0, highest));
  const variances = logs.map((u) => unit * Math.expm1(u));
  const slopes = slopesOf(nodes, barycentric);
  const [constant, linear, quadratic] = [0, 1, 2].map(() => new Float64Array(count ** 2));
  variances.forEach((v, i) => {
    // Whatever would carry the variance past the top fades smoothly, so that end needs no condition either.
    const share = i === count - 1 ? 0 : 1 - (v / top) ** (1 + count / 4);
    const drift = (inflow - reversion * v) * (inflow > reversion * top ? share : 1);
    const [, slope, bend] = coordinateAt(logs[i], span);
    for (let j = 0; j < count; j++) {
      const twice = slopes[i].reduce((sum, entry, k) => sum + entry * slopes[k][j], 0);
      const first = (slope * slopes[i][j]) / (unit + v);
      const second = (slope ** 2 * twice + (bend - slope) * slopes[i][j]) / (unit + v) ** 2;
      constant[i * count + j] = drift * first + share * (v / 2) * xi ** 2 * second;
      linear[i * count + j] = share * rho * xi * v * first;
    }
    linear[i * count + i] -= v / 2;
    quadratic[i * count + i] = v / 2;
  });

  const [today] = coordinateAt(Math.log1p(v0 / unit), span);
  const pulls = nodes.map((node, i) => barycentric[i] / (today - node));
  const total = pulls.reduce((sum, pull) => sum + pull);
  const weights = pulls.map((pull) => (Number.isFinite(total) ? pull / total : Number(!Number.isFinite(pull))));
  return { variances, weights, parts: [constant, linear, quadratic] };
}
