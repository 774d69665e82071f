// The Lévy measures of the built-in jumps, which a chain needs where a transform needs their exponents.

import { logScaledBessel } from "../math/bessel.js";
import { LOG_SQRT_TWO_PI } from "../math/normal.js";
import type { Values } from "./model-type.js";

export interface JumpLaw {
  /** Of the rate of log jumps of this size. */
  logDensity(jump: number): number;
  /** Near 0 the density goes as |jump|^(−1 − activity). */
  activity: number;
  /** For normal jumps, which may all be of one size. */
  peak?: { rate: number; mean: number; deviation: number };
}

/** Narrower jumps are taken to be of one size. */
const LEAST_DEVIATION = 1e-9;

function tempered(activity: number, [down, up]: [number, number][]): JumpLaw {
  const sides = [down, up].map(([rate, decay]) => ({ logRate: Math.log(rate), decay }));
  return {
    activity,
    logDensity(jump) {
      const { logRate, decay } = sides[Number(jump > 0)];
      return logRate - decay * Math.abs(jump) - (1 + activity) * Math.log(Math.abs(jump));
    },
  };
}

export const JUMP_LAWS: Record<string, (values: Values) => JumpLaw> = {
  merton({ lambda: rate, jumpMean: mean, jumpVol }) {
    const logHeight = Math.log(rate / jumpVol) - LOG_SQRT_TWO_PI;
    return {
      activity: -1,
      peak: { rate, mean, deviation: jumpVol < LEAST_DEVIATION ? 0 : jumpVol },
      logDensity: (jump) => logHeight - ((jump - mean) / jumpVol) ** 2 / 2,
    };
  },
  kou: ({ lambda, p, etaUp, etaDown }) =>
    tempered(-1, [
      [lambda * (1 - p) * etaDown, etaDown],
      [lambda * p * etaUp, etaUp],
    ]),
  vg({ sigma, nu, theta }) {
    // The decays' product is 2/(νσ²), which gives the larger without cancellation.
    const smaller = 1 / (Math.hypot((nu * theta) / 2, sigma * Math.sqrt(nu / 2)) + Math.abs(nu * theta) / 2);
    const larger = 2 / (nu * sigma ** 2 * smaller);
    return tempered(0, [
      [1 / nu, theta < 0 ? smaller : larger],
      [1 / nu, theta < 0 ? larger : smaller],
    ]);
  },
  cgmy: ({ C, G, M, Y }) =>
    tempered(Y, [
      [C, G],
      [C, M],
    ]),
  nig: ({ alpha, beta, delta }) => ({
    activity: 1,
    logDensity(jump) {
      const size = Math.abs(jump);
      return Math.log(delta / (Math.PI * size * size)) + beta * jump - alpha * size + logScaledBessel(alpha * size);
    },
  }),
};
