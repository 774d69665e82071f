import type { EXPANSION_KERNELS } from "../expansion-kernels.js";
import type { GpuKernel } from "./gpu-kernel.js";

export const EXPANSION_SHADERS: Record<keyof typeof EXPANSION_KERNELS, GpuKernel> = {};
