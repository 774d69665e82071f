import type { Limits } from "../backend.js";
import { KERNEL_INTEGERS } from "../kernels/catalogue.js";
import type { AdapterInfo } from "./adapter.js";
import { ENCODINGS } from "./encoding.js";
import type { GpuPrecision } from "./wgsl/shader-source.js";

/** Within WebGPU's default limits in either precision, and short enough for a desktop's watchdog. */
const F32_LIMITS: Limits = {
  slices: 2 ** 15,
  reals: 2 ** 22,
  work: 2 ** 28,
  terms: 2 ** 16,
  frequency: 1e9,
  radix: KERNEL_INTEGERS.WORKGROUP_RADIX,
  line: KERNEL_INTEGERS.WORKGROUP_RADIX,
  jobsAtOnce: 2,
  studies: 2 ** 8,
  inductionReals: 2 ** 23,
  inductionWork: 2 ** 32,
  slowness: { fft: 1, dense: 1 },
};
const LIMITS: Record<GpuPrecision, Limits> = { f32: F32_LIMITS, df64: { ...F32_LIMITS, work: 2 ** 25 } };
/** A software driver is far slower than the CPU back end at a long induction. */
const SOFTWARE_INDUCTION_WORK: Record<GpuPrecision, number> = { f32: 2 ** 30, df64: 2 ** 29 };
/** As measured on two cores. Any other software driver is taken to be like SwiftShader. */
const SLOWNESS: Record<"lavapipe" | "swiftShader", Record<GpuPrecision, Limits["slowness"]>> = {
  lavapipe: { f32: { fft: 6, dense: 4 }, df64: { fft: 12, dense: 8 } },
  swiftShader: { f32: { fft: 25, dense: 12 }, df64: { fft: 60, dense: 25 } },
};
/** Its workgroup has 256 invocations, which every device allows. */
const LARGEST_RADIX = 4096;
/** The limits that go by the size of a buffer. */
const SIZES = ["slices", "reals", "terms", "inductionReals"] as const;

/** `mostBytes` are those of one binding. Where a device gives less than WebGPU's default, jobs shrink to fit. More workgroup memory takes longer FFTs in one pass. */
export function gpuLimitsOf(
  precision: GpuPrecision,
  { software, name }: AdapterInfo,
  mostBytes: number,
  workgroupBytes: number,
): Limits {
  const limits = { ...LIMITS[precision] };
  const slots = 2 ** Math.floor(Math.log2(workgroupBytes / (2 * ENCODINGS[precision].bytesPerReal)));
  if (slots > limits.radix) limits.radix = Math.min(slots, LARGEST_RADIX);
  if (software) {
    limits.inductionWork = SOFTWARE_INDUCTION_WORK[precision];
    limits.slowness = SLOWNESS[name.includes("llvmpipe") ? "lavapipe" : "swiftShader"][precision];
  }
  const room = mostBytes / (limits.inductionReals * ENCODINGS[precision].bytesPerReal);
  const share = Math.min(2 ** Math.floor(Math.log2(room)), 1);
  for (const size of SIZES) limits[size] = Math.ceil(limits[size] * share);
  return limits;
}
