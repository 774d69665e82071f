// Whitening: the assets as combinations of independent Brownian motions, of which there may be fewer.

import { type MultiBlackScholesModel, principalAxesOf } from "../../models/multi-black-scholes.js";

/** A smaller eigenvalue is the rounding of 0. */
const LEAST_VARIANCE = 1e-14;
/** One motion alone is given an idle second, so that the lattice can lie askew to its kinks. */
const FEWEST_AXES = 2;

export interface Factors {
  /** For each asset, its share of each motion: a unit vector, or zeros if it does not move the payoff. */
  shares: number[][];
  /** For each asset, the move that shifts its own motion by 1 and no other's, if there is one. */
  isolating: (number[] | undefined)[];
  /** The standard deviation, over a year and for a volatility of 1, of what was left out. */
  dropped: number;
}

export function factorsOf({ sigma, correlation }: MultiBlackScholesModel, weights: readonly number[]): Factors {
  const moving = [...sigma.keys()].filter((asset) => sigma[asset] > 0 && weights[asset] !== 0);
  const all = moving.length > 0 ? principalAxesOf(moving.map((i) => moving.map((j) => correlation[i][j]))) : [];
  const kept = all.filter(({ variance }) => variance > LEAST_VARIANCE);
  const left = all.filter(({ variance }) => variance <= LEAST_VARIANCE);
  const along = (place: number, power: number): number[] =>
    Array.from({ length: Math.max(kept.length, FEWEST_AXES) }, (_, index) =>
      place >= 0 && index < kept.length ? kept[index].axis[place] * kept[index].variance ** power : 0,
    );
  const places = sigma.map((_, asset) => moving.indexOf(asset));
  const isFree = (place: number): boolean =>
    place >= 0 && left.every(({ axis }) => axis[place] ** 2 < LEAST_VARIANCE ** 2);
  return {
    shares: places.map((place) => along(place, 1 / 2)),
    isolating: places.map((place) => (isFree(place) ? along(place, -1 / 2) : undefined)),
    dropped: Math.sqrt(left.reduce((sum, { variance }) => sum + Math.abs(variance), 0)),
  };
}
