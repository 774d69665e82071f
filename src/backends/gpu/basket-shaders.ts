import type { BASKET_KERNELS } from "../basket-kernels.js";
import type { GpuKernel } from "./gpu-kernel.js";

export const BASKET_SHADERS: Record<keyof typeof BASKET_KERNELS, GpuKernel> = {};
