/** An output may be off by this many tolerances of its own size plus a floor, and gamma by this many. */
export const ALLOWANCE = 100;
export const GAMMA_ALLOWANCE = 1000;
/** A par spread may be off by this many of its size plus 1, and a chance of survival by this many. */
export const SPREAD_ALLOWANCE = 10;
export const SURVIVAL_ALLOWANCE = 10;

/** What a trade's floors are made of. `parameter` is the value of the one that a sensitivity is to. */
export interface Sizes {
  scale: number;
  spot: number;
  parameter?: number;
}

/** How far an output of this value may be from the truth, in tolerances. */
export function allowanceOf(output: string, value: number, { scale, spot, parameter = 1 }: Sizes): number {
  if (output === "parSpread") return SPREAD_ALLOWANCE * (Math.abs(value) + 1);
  if (output === "survival") return SURVIVAL_ALLOWANCE;
  const floors: Record<string, number> = { delta: scale / spot, gamma: scale / spot ** 2, impliedVol: 1 };
  const floor = floors[output] ?? scale / Math.max(1, Math.abs(parameter));
  return (output === "gamma" ? GAMMA_ALLOWANCE : ALLOWANCE) * (Math.abs(value) + floor);
}
