import type { EXPANSION_KERNELS } from "../../kernels/expansion.js";
import type { GpuKernel } from "./gpu-kernel.js";

export const EXPANSION_SHADERS: Record<keyof typeof EXPANSION_KERNELS, GpuKernel> = {
  expandJumps: { files: ["expansion", "expand-jumps"], programs: ["exponent"] },
  expandStep: { files: ["expansion", "expand-step"] },
  carryPowers: { files: ["real-series", "carry-powers"] },
  maskPowers: { files: ["expansion", "real-series", "mask-powers"] },
  sumPowers: { files: ["expansion", "sum-powers"] },
  exercisedCosines: { files: ["real-series", "exercised-cosines"] },
  readExpansion: { files: ["expansion", "read-expansion"] },
};
