import type { CHAIN_KERNELS } from "../../kernels/chain.js";
import { type GpuKernel, LANES } from "./gpu-kernel.js";

export const CHAIN_SHADERS: Record<keyof typeof CHAIN_KERNELS, GpuKernel> = {
  multiplyMatrices: { files: ["multiply-matrices"] },
  balanceRows: { files: ["balance-rows"] },
  startBlocks: { files: ["start-blocks"] },
  multiplyBlocks: { files: ["multiply-blocks"] },
  stepBlocks: { files: ["step-blocks"] },
  exerciseOnNodes: { files: ["chain-edge", "exercise-on-nodes"] },
  watchBarriers: { files: ["workgroup-sum", "chain-edge", "watch-barriers"], crew: () => LANES },
  copyReals: { files: ["copy-reals"] },
};
