import type { Values } from "../../models/model-type.js";
import type { Vector } from "../optimiser/trust-region.js";
import type { Space } from "./space.js";

/** A condition that joins parameters may rule out most of the box. */
const TRIES_PER_START = 50;

function rootsOfPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let n = 2; primes.length < count; n++) if (primes.every((prime) => n % prime !== 0)) primes.push(n);
  return primes.map(Math.sqrt);
}

/**
 * Places of valid models, spread evenly over the usual values by Richtmyer's sequence, which the seed shifts.
 * All of them have the `known` values.
 */
export function spreadStarts(space: Space, count: number, seed: number, known: Partial<Values>): Vector[] {
  const steps = rootsOfPrimes(space.axes.length);
  const shifts = steps.map((step) => 0.5 + ((seed * Math.cbrt(step)) % 1));
  const places: Vector[] = [];
  // The user's constraints may leave no valid model among the usual values.
  for (const across of ["usual", "bounds"] as const) {
    for (let n = 0; places.length < count && n < TRIES_PER_START * count; n++) {
      const shares = steps.map((step, i) => (shifts[i] + n * step) % 1);
      const place = space.placeOf(known, shares, across);
      if (space.modelAt(place)) places.push(place);
    }
  }
  return places;
}

/** Cuts places into `count` neighbourhoods of about equal size, along each axis in turn from the last. */
export function neighbourhoods(places: readonly Vector[], count: number, depth = 0): Vector[][] {
  if (count <= 1) return [[...places]];
  const axis = places[0].length - 1 - (depth % places[0].length);
  const sorted = places.toSorted((a, b) => a[axis] - b[axis]);
  const lower = count >> 1;
  const middle = Math.round((places.length * lower) / count);
  return [
    ...neighbourhoods(sorted.slice(0, middle), lower, depth + 1),
    ...neighbourhoods(sorted.slice(middle), count - lower, depth + 1),
  ];
}
