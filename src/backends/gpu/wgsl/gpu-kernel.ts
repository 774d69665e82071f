import type { ProgramName } from "../../../models/exponent.js";
import type { SHADERS } from "../generated/shaders.js";

/** Invocations in a workgroup, which fill whole warps on any card. */
export const LANES = 64;
/** Invocations that share a tile. */
export const TILE_LANES = 8;

/** How a kernel's WGSL is put together and launched. */
export interface GpuKernel {
  files: (keyof typeof SHADERS)[];
  programs?: ProgramName[];
  /** Several invocations serve each item. */
  tiled?: true;
  /** A whole workgroup of this many invocations serves each item, and shares its memory. */
  crew?(target: { software: boolean; slots?: number }): number;
}
