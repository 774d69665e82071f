import type { CHAIN_KERNELS } from "../chain-kernels.js";
import type { GpuKernel } from "./gpu-kernel.js";

export const CHAIN_SHADERS: Record<keyof typeof CHAIN_KERNELS, GpuKernel> = {};
