// The one kernel that runs on WebGL, through gpu.js.

import { messageOf, StrikewaveError } from "../../validation/errors.js";
import { type AdapterInfo, isSoftwareDriver } from "../gpu/adapter.js";
import { type CircleSums, SUM_WIDTH } from "./circle-sums.js";

/** Rounding in f32 leaves little use for a longer series. */
export const MOST_TERMS: number = 2 ** 12;

/** The recurrence of shaders/series/horner.wgsl. gpu.js compiles a function's text, which a minifier would rewrite. */
const SOURCE = `function (sums, coefficients) {
  const at = ${SUM_WIDTH} * this.thread.x;
  const turnRe = sums[at];
  const turnIm = sums[at + 1];
  const terms = sums[at + 3];
  let term = 2 * (sums[at + 2] + terms);
  let re = 0;
  let im = 0;
  for (let n = 0; n < terms; n++) {
    term -= 2;
    const nextRe = re + (re * turnRe - im * turnIm + coefficients[term]);
    im = im + (re * turnIm + im * turnRe + coefficients[term + 1]);
    re = nextRe;
  }
  return re + (re * turnRe - im * turnIm);
}`;

const SETTINGS = {
  output: [1],
  argumentTypes: ["Array", "Array"],
  precision: "single",
  // Left to itself, gpu.js picks the lowest precision that can index a texture.
  tactic: "precision",
  dynamicArguments: true,
  dynamicOutput: true,
  loopMaxIterations: MOST_TERMS,
};

interface Shortcut {
  (sums: Float32Array, coefficients: Float32Array): Float32Array;
  /** What ran last. gpu.js swaps in a CPU kernel for whatever it cannot do in WebGL. */
  kernel: object;
  setOutput(size: number[]): void;
}

/** What is used of gpu.js. Its browser build exports this class, with the rest as static members. */
interface GpuJs {
  new (settings: { canvas: unknown; context: unknown }): { createKernel(source: string, settings: object): Shortcut };
  WebGL2Kernel: new () => object;
}

export interface SumKernel {
  readonly adapter: AdapterInfo;
  readonly isLost: boolean;
  /** Throws unless WebGL did the work. */
  run(work: CircleSums): Float32Array;
  dispose(): void;
}

function unavailable(reason: string, cause?: unknown): StrikewaveError {
  return new StrikewaveError("device", `The back end webgl ${reason}`, { cause });
}

function openContext(): WebGL2RenderingContext {
  // Some browsers give WebGL only to a page's canvas.
  const canvas =
    globalThis.document?.createElement("canvas") ?? (globalThis.OffscreenCanvas && new OffscreenCanvas(1, 1));
  if (!canvas) throw unavailable("runs only in a browser. Use auto, gpu or cpu.");
  const settings = { depth: false, antialias: false, powerPreference: "high-performance" } as const;
  const gl = canvas.getContext("webgl2", settings) as WebGL2RenderingContext | null;
  if (gl?.getExtension("EXT_color_buffer_float")) return gl;
  throw unavailable("needs WebGL 2 with float textures, which this browser does not give. Use auto or cpu.");
}

/** gpu.js takes over the global of this name, which is WebGPU's. */
const NATIVE_GPU = Object.getOwnPropertyDescriptor(globalThis, "GPU");

async function loadGpuJs(): Promise<GpuJs> {
  let loaded: { default?: unknown };
  // Within `try`, bundlers let an optional package be missing.
  try {
    loaded = (await import("gpu.js")) as typeof loaded;
  } catch (cause) {
    throw unavailable(`needs the package gpu.js: npm install gpu.js. It did not load: ${messageOf(cause)}`, cause);
  }
  if (NATIVE_GPU) Object.defineProperty(globalThis, "GPU", NATIVE_GPU);
  if (typeof loaded.default === "function") return loaded.default as GpuJs;
  throw unavailable("needs the browser build of the package gpu.js: npm install gpu.js.");
}

function adapterOf(gl: WebGL2RenderingContext): AdapterInfo {
  const names = gl.getExtension("WEBGL_debug_renderer_info");
  const name = String(gl.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
  const vendor = String(gl.getParameter(names?.UNMASKED_VENDOR_WEBGL ?? gl.VENDOR));
  return { name, vendor, software: isSoftwareDriver(name) };
}

export async function openSumKernel(): Promise<SumKernel> {
  const gl = openContext();
  // A browser keeps only a few contexts, and drops the oldest.
  const dispose = (): void => gl.getExtension("WEBGL_lose_context")?.loseContext();
  try {
    const GPU = await loadGpuJs();
    const shortcut = new GPU({ canvas: gl.canvas, context: gl }).createKernel(SOURCE, SETTINGS);
    return {
      adapter: adapterOf(gl),
      get isLost(): boolean {
        return gl.isContextLost();
      },
      run({ sums, coefficients, places }: CircleSums): Float32Array {
        shortcut.setOutput([places.length]);
        const values = shortcut(sums, coefficients);
        if (!(shortcut.kernel instanceof GPU.WebGL2Kernel)) throw new Error("gpu.js fell back to the CPU.");
        const error = gl.getError();
        if (error !== gl.NO_ERROR || gl.isContextLost()) throw new Error(`It gave the error ${error}.`);
        return values;
      },
      dispose,
    };
  } catch (error) {
    dispose();
    throw error instanceof StrikewaveError ? error : unavailable(`did not start: ${messageOf(error)}`, error);
  }
}
