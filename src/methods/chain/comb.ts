// Jumps of nearly one size leave a comb of peaks, which every grid that is too coarse for it smooths alike.

import type { Values } from "../../models/model-type.js";

export interface Comb {
  /** Between its teeth. */
  spacing: number;
  /** The modulus of the characteristic function at the comb's frequency. */
  height: number;
}

/** At this time, for normal jumps whose rate is multiplied by `scale`. Any other jumps leave none. */
export function combOf(
  { lambda = 0, jumpMean = 0, jumpVol = 0 }: Values,
  scale: number,
  variance: number,
  time: number,
): Comb {
  if (lambda * scale * jumpMean === 0) return { spacing: Infinity, height: 0 };
  const bend = ((2 * Math.PI) / jumpMean) ** 2 / 2;
  const height = Math.exp(time * (lambda * scale * Math.expm1(-bend * jumpVol ** 2) - bend * variance));
  // Wide jumps leave only the atom of the paths without one, which the differences see.
  return {
    spacing: Math.abs(jumpMean),
    height: height * -Math.expm1(-time * lambda * scale * Math.exp(-bend * jumpVol ** 2)),
  };
}
