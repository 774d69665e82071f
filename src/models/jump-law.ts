/** A Lévy measure, which a chain needs where a transform needs the exponent. */
export interface JumpLaw {
  /** Of the rate of log jumps of this size. */
  logDensity(jump: number): number;
  /** Near 0 the density goes as |jump|^(−1 − activity). */
  activity: number;
  /** For normal jumps, which may all be of one size. */
  peak?: { rate: number; mean: number; deviation: number };
}

type Side = [rate: number, decay: number];

/** On each side the density is rate × exp(−decay × |jump|) / |jump|^(1 + activity). */
export function temperedJumps(activity: number, down: Side, up: Side): JumpLaw {
  const sides = [down, up].map(([rate, decay]) => ({ logRate: Math.log(rate), decay }));
  return {
    activity,
    logDensity(jump) {
      const { logRate, decay } = sides[Number(jump > 0)];
      return logRate - decay * Math.abs(jump) - (1 + activity) * Math.log(Math.abs(jump));
    },
  };
}
