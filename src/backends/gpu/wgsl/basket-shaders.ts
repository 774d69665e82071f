import type { BASKET_KERNELS } from "../../kernels/basket.js";
import { type GpuKernel, LANES, TILE_LANES } from "./gpu-kernel.js";

export const BASKET_SHADERS: Record<keyof typeof BASKET_KERNELS, GpuKernel> = {
  exerciseBasket: { files: ["basket-payoff", "exercise-basket"] },
  convolveLines: { files: ["convolve-lines"], crew: ({ software }) => (software ? TILE_LANES : LANES) },
  weighLines: { files: ["basket-payoff", "weigh-lines"] },
};
