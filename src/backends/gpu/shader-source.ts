import type { Exponent } from "../../models/exponent.js";
import type { Precision } from "../backend.js";
import { KERNEL_INTEGERS, KERNEL_REALS, KERNELS, type KernelName, RECORDS } from "../kernels.js";
import { SHADERS } from "./generated/shaders.js";
import { exponentToWgsl } from "./tape-to-wgsl.js";

export type GpuPrecision = Exclude<Precision, "f64">;

/** Invocations in a workgroup. */
const LANES = 32;
/** WebGPU's default limit for one dimension of a dispatch. Longer dispatches wrap into rows. */
const WORKGROUPS_PER_ROW = 65535;

const GPU_KERNELS: Record<KernelName, { files: (keyof typeof SHADERS)[]; itemsPerWorkgroup: number }> = {
  cosPlan: { files: ["cos-plan"], itemsPerWorkgroup: LANES },
  cosCoefficients: { files: ["cos-coefficients"], itemsPerWorkgroup: 1 },
  sumAtPoints: { files: ["horner", "sum-at-points"], itemsPerWorkgroup: 1 },
  sumAtOnePoint: { files: ["horner", "sum-at-one-point"], itemsPerWorkgroup: LANES },
};

export function dispatchSize(kernel: KernelName, items: number): [columns: number, rows: number] {
  const workgroups = Math.ceil(items / GPU_KERNELS[kernel].itemsPerWorkgroup);
  return [Math.min(workgroups, WORKGROUPS_PER_ROW), Math.ceil(workgroups / WORKGROUPS_PER_ROW)];
}

/** Binding 0 is the launch: the count of items, a zero that compilers cannot see, and the kernel's settings. */
function interfaceSource(kernel: KernelName): string {
  const { settings, buffers } = KERNELS[kernel];
  const bindings = Object.entries(buffers).map(([name, element], index, all) => {
    const access = index === all.length - 1 ? "read_write" : "read";
    return `@group(0) @binding(${index + 1}) var<storage, ${access}> ${name}: array<${element}>;`;
  });
  return [
    `struct Launch { ${["items", "zero", ...settings].map((name) => `${name}: u32`).join(", ")} }`,
    "@group(0) @binding(0) var<uniform> launch: Launch;",
    ...bindings,
  ].join("\n");
}

const DECLARATIONS = [
  ...Object.entries({ ...KERNEL_INTEGERS, LANES }).map(([name, value]) => `const ${name} = ${value}u;`),
  ...Object.entries(KERNEL_REALS).map(([name, value]) => `const ${name} = ${value.toExponential()};`),
  ...Object.entries(RECORDS).map(([name, fields]) => `struct ${name} { ${fields.join(": real, ")}: real }`),
  `fn workgroup_index(group: vec3u) -> u32 { return group.y * ${WORKGROUPS_PER_ROW}u + group.x; }`,
].join("\n");

/** Real and complex arithmetic. The double-float kind reads `launch.zero`. */
export function arithmeticSource(precision: GpuPrecision): string {
  return [SHADERS[`prelude-${precision}`], SHADERS.elementary, SHADERS.complex].join("\n");
}

export function shaderSource(kernel: KernelName, precision: GpuPrecision, exponent?: Exponent): string {
  return [
    arithmeticSource(precision),
    DECLARATIONS,
    interfaceSource(kernel),
    exponent ? exponentToWgsl(exponent) : "",
    ...GPU_KERNELS[kernel].files.map((file) => SHADERS[file]),
  ].join("\n");
}
