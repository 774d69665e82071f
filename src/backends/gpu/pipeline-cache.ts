import type { Exponent } from "../../models/exponent.js";
import { messageOf } from "../../validation/errors.js";
import type { KernelName } from "../kernels/catalogue.js";
import { inErrorScopes } from "./error-scopes.js";
import { shaderSource, type Target } from "./wgsl/shader-source.js";

type Pipelines = Map<string, Promise<GPUComputePipeline>>;

export class CompileError extends Error {}

/** Compiles each kernel once for each exponent and precision. Calls that overlap share a compilation in flight. */
export class PipelineCache {
  /** Kernels that take no exponent are kept under the cache itself. */
  private readonly pipelines = new WeakMap<object, Pipelines>();

  constructor(private readonly device: GPUDevice) {}

  get(kernel: KernelName, target: Target, exponent: Exponent | undefined): Promise<GPUComputePipeline> {
    const ofExponent: Pipelines = this.pipelines.get(exponent ?? this) ?? new Map();
    this.pipelines.set(exponent ?? this, ofExponent);
    const key = `${kernel} ${target.precision} ${target.slots}`;
    const known = ofExponent.get(key);
    if (known) return known;
    const pipeline = this.compile(kernel, shaderSource(kernel, target, exponent));
    ofExponent.set(key, pipeline);
    // A compiler that ran out of memory may succeed next time.
    pipeline.catch(() => ofExponent.delete(key));
    return pipeline;
  }

  private async compile(kernel: KernelName, code: string): Promise<GPUComputePipeline> {
    const { device } = this;
    try {
      const { value: module, objection } = inErrorScopes(device, () =>
        device.createShaderModule({ label: kernel, code }),
      );
      const message = await objection;
      if (message) throw new Error(message);
      return await device.createComputePipelineAsync({ label: kernel, layout: "auto", compute: { module } });
    } catch (cause) {
      throw new CompileError(`the kernel ${kernel} did not compile: ${messageOf(cause)}`, { cause });
    }
  }
}
