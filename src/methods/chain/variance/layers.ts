// Heston's variance on Chebyshev nodes. Its generator needs no condition at 0, so Feller's does not matter.

import { exprel } from "../../../math/special.js";
import type { Path } from "../../barrier/leg.js";

/** The put's variance drifts at inflow − reversion × v. */
export interface Variance {
  v0: number;
  inflow: number;
  reversion: number;
  xi: number;
  rho: number;
}

/** The nodes are v = unit × (exp(stretch × s) − 1), for s from 0 to 1. */
export interface Span {
  unit: number;
  top: number;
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

export function layersOf({ v0, inflow, reversion, xi, rho }: Variance, { unit, top }: Span, count: number): Layers {
  const stretch = Math.log1p(top / unit);
  const nodes = Array.from({ length: count }, (_, i) => stretch * Math.sin((Math.PI * i) / (2 * (count - 1))) ** 2);
  const barycentric = nodes.map((_, i) => (-1) ** i * (i === 0 || i === count - 1 ? 0.5 : 1));
  const variances = nodes.map((s) => unit * Math.expm1(s));
  const slopes = slopesOf(nodes, barycentric);
  const [constant, linear, quadratic] = [0, 1, 2].map(() => new Float64Array(count ** 2));
  variances.forEach((v, i) => {
    // Whatever would carry the variance past the top fades smoothly, so that end needs no condition either.
    const share = i === count - 1 ? 0 : 1 - (v / top) ** (1 + count / 4);
    const drift = (inflow - reversion * v) * (inflow > reversion * top ? share : 1);
    const perNode = 1 / (unit + v);
    for (let j = 0; j < count; j++) {
      const bend = slopes[i].reduce((sum, slope, k) => sum + slope * slopes[k][j], 0) - slopes[i][j];
      constant[i * count + j] = drift * perNode * slopes[i][j] + share * (v / 2) * (xi * perNode) ** 2 * bend;
      linear[i * count + j] = share * rho * xi * v * perNode * slopes[i][j];
    }
    linear[i * count + i] -= v / 2;
    quadratic[i * count + i] = v / 2;
  });

  const today = Math.log1p(v0 / unit);
  const pulls = nodes.map((s, i) => barycentric[i] / (today - s));
  const total = pulls.reduce((sum, pull) => sum + pull);
  const weights = Number.isFinite(total)
    ? pulls.map((pull) => pull / total)
    : pulls.map((pull) => Number(!Number.isFinite(pull)));
  return { variances, weights, parts: [constant, linear, quadratic] };
}
