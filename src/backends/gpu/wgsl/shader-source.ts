import type { Exponent } from "../../../models/exponent.js";
import type { AnyCommand, Precision } from "../../backend.js";
import {
  KERNEL_INTEGERS,
  KERNEL_REALS,
  KERNELS,
  type KernelName,
  type KernelSignature,
  RECORDS,
} from "../../kernels/catalogue.js";
import { SHADERS } from "../generated/shaders.js";
import { TALLY_MULTIPLIER } from "../receipt.js";
import { BASKET_SHADERS } from "./basket-shaders.js";
import { CHAIN_SHADERS } from "./chain-shaders.js";
import { EXPANSION_SHADERS } from "./expansion-shaders.js";
import { type GpuKernel, LANES, TILE_LANES } from "./gpu-kernel.js";
import { exponentToWgsl } from "./tape-to-wgsl.js";

export type GpuPrecision = Exclude<Precision, "f64">;

/** What a kernel's source depends on, besides the model. */
export interface Target {
  precision: GpuPrecision;
  software: boolean;
  /** The complex numbers that a workgroup's FFT holds. */
  slots?: number;
}

/** No more than it needs, since a card runs as many workgroups at once as its memory holds. */
export function slotsFor(command: AnyCommand): number | undefined {
  return command.kernel === "fftJoin" ? Math.max(command.settings.radix, KERNEL_INTEGERS.WORKGROUP_RADIX) : undefined;
}

/** WebGPU's default limit for one dimension of a dispatch. Longer dispatches wrap into rows. */
const WORKGROUPS_PER_ROW = 65535;

const SLOTS_PER_LANE = 16;

const GPU_KERNELS: Record<KernelName, GpuKernel> = {
  seriesPlan: { files: ["series-problem", "series-range", "series-plan"], programs: ["moment", "envelope"] },
  seriesCoefficients: { files: ["series-coefficients"], programs: ["exponent"], tiled: true },
  sumAtPoints: { files: ["horner", "sum-at-points"], tiled: true },
  sumAtOnePoint: { files: ["horner", "sum-at-one-point"] },
  fftPass: { files: ["fft-pass"] },
  unitRoots: { files: ["unit-roots"] },
  // A software driver's barriers cost nothing while the workgroup fits one vector.
  fftJoin: { files: ["fft-join"], crew: ({ software, slots = 0 }) => (software ? TILE_LANES : slots / SLOTS_PER_LANE) },
  interpolate: { files: ["interpolate"] },
  probeMoments: { files: ["probe-moments"], programs: ["moment"] },
  probeEnvelopes: { files: ["probe-envelopes"], programs: ["envelope"] },
  contourTerms: { files: ["contour-terms"], programs: ["exponent"] },
  sumOnContour: { files: ["sum-on-contour"] },
  inductionTerms: { files: ["induction", "induction-terms"], programs: ["exponent"] },
  inductionNodes: { files: ["induction", "induction-nodes"] },
  dropNodes: { files: ["induction", "drop-nodes"] },
  // With fewer, a search of the largest grid would pass lavapipe's limit on loops (see horner.wgsl).
  findExercise: { files: ["induction", "find-exercise"], crew: () => 2 * LANES },
  cutSeries: { files: ["induction", "real-series", "cut-series"] },
  exerciseGains: { files: ["induction", "exercise-gains"] },
  stepBack: { files: ["induction", "real-series", "step-back"] },
  readInduction: { files: ["induction", "read-induction"] },
  stepWeights: { files: ["spherical-bessel", "step-weights"], programs: ["exponent"] },
  stepCells: { files: ["step-cells"] },
  dropCells: { files: ["drop-cells"] },
  stepSeries: { files: ["real-series", "step-series"] },
  integrateCells: { files: ["workgroup-sum", "integrate", "integrate-cells"], crew: () => LANES },
  integrateSeries: { files: ["workgroup-sum", "integrate", "integrate-series"], crew: () => 2 * LANES },
  ...CHAIN_SHADERS,
  ...EXPANSION_SHADERS,
  ...BASKET_SHADERS,
};

function itemsPerWorkgroup(kernel: KernelName, { software }: Target): number {
  const { tiled, crew } = GPU_KERNELS[kernel];
  if (!tiled) return crew ? 1 : LANES;
  // A software driver loads lane by lane, unless the whole workgroup provably reads one address.
  return software ? 1 : LANES / TILE_LANES;
}

export function dispatchSize(kernel: KernelName, target: Target, items: number): [columns: number, rows: number] {
  const workgroups = Math.ceil(items / itemsPerWorkgroup(kernel, target));
  return [Math.min(workgroups, WORKGROUPS_PER_ROW), Math.ceil(workgroups / WORKGROUPS_PER_ROW)];
}

/**
 * Binding 0 is the launch: the count of items, a zero that compilers cannot see, the bits of the
 * back end's precision, its ticket for the receipt, and the kernel's settings. The receipt's tally comes last.
 */
function interfaceSource(kernel: KernelName): string {
  const { settings, buffers, written = 1 }: KernelSignature = KERNELS[kernel];
  const bindings = Object.entries(buffers).map(([name, element], index, all) => {
    const access = index >= all.length - written ? "read_write" : "read";
    return `@group(0) @binding(${index + 1}) var<storage, ${access}> ${name}: array<${element}>;`;
  });
  return [
    `struct Launch { ${["items", "zero", "bits", "ticket", ...settings].map((name) => `${name}: u32`).join(", ")} }`,
    "@group(0) @binding(0) var<uniform> launch: Launch;",
    ...bindings,
    `@group(0) @binding(${bindings.length + 1}) var<storage, read_write> receipt_tally: u32;`,
  ].join("\n");
}

const DECLARATIONS = [
  ...Object.entries({ ...KERNEL_INTEGERS, TILE_LANES, WORKGROUPS_PER_ROW, TALLY_MULTIPLIER }).map(
    ([name, value]) => `const ${name} = ${value}u;`,
  ),
  ...Object.entries(KERNEL_REALS).map(([name, value]) => `const ${name} = ${value.toExponential()};`),
  ...Object.entries(RECORDS).map(([name, fields]) => `struct ${name} { ${fields.join(": real, ")}: real }`),
].join("\n");

/** Real and complex arithmetic. The double-float kind reads `launch.zero`. */
function arithmeticSource(precision: GpuPrecision): string {
  return [SHADERS[`prelude-${precision}`], SHADERS.elementary, SHADERS.complex].join("\n");
}

export function shaderSource(kernel: KernelName, target: Target, exponent?: Exponent): string {
  const { files, programs = [], tiled, crew } = GPU_KERNELS[kernel];
  return [
    arithmeticSource(target.precision),
    DECLARATIONS,
    `const ITEMS_PER_WORKGROUP = ${itemsPerWorkgroup(kernel, target)}u;`,
    crew ? `const CREW = ${crew(target)}u;` : "",
    target.slots ? `const SLOTS = ${target.slots}u;` : "",
    SHADERS.dispatch,
    interfaceSource(kernel),
    exponent ? exponentToWgsl(exponent, programs) : "",
    ...files.map((file) => SHADERS[file]),
    SHADERS[crew ? "one-workgroup" : tiled ? "one-tile" : "one-item"],
  ].join("\n");
}
