// The error of the finest of several lattices. Each lies differently, so their errors are unrelated, and two may agree
// by chance. The finest is therefore held against each of the four before it.

/** One lattice's value. `coarseness` is its spacing, in any unit. */
interface Trial {
  value: number;
  coarseness: number;
}

export const TRIALS = 5;
const SAFETY = 4;

/** Errors are taken to fall at least as this power of the spacing. With too few trials there is no estimate. */
export function spreadOf(trials: readonly Trial[], order: number): number {
  if (trials.length < TRIALS) return Infinity;
  const finest = trials[trials.length - 1];
  const gaps = trials
    .slice(-TRIALS, -1)
    .map(
      ({ value, coarseness }) => Math.abs(value - finest.value) * Math.min(finest.coarseness / coarseness, 1) ** order,
    );
  return SAFETY * Math.max(...gaps);
}
