import type { Exponent } from "../../models/exponent.js";
import type { KernelName } from "../kernels.js";
import { shaderSource, type Target } from "./shader-source.js";

type Pipelines = Map<string, Promise<GPUComputePipeline>>;

/** Compiles each kernel once for each exponent and precision. Calls that overlap share a compilation in flight. */
export class PipelineCache {
  /** Kernels that take no exponent are kept under the cache itself. */
  private readonly pipelines = new WeakMap<object, Pipelines>();

  constructor(private readonly device: GPUDevice) {}

  get(kernel: KernelName, target: Target, exponent: Exponent | undefined): Promise<GPUComputePipeline> {
    const ofExponent: Pipelines = this.pipelines.get(exponent ?? this) ?? new Map();
    this.pipelines.set(exponent ?? this, ofExponent);
    const key = `${kernel} ${target.precision}`;
    const pipeline = ofExponent.get(key) ?? this.compile(kernel, shaderSource(kernel, target, exponent));
    ofExponent.set(key, pipeline);
    return pipeline;
  }

  private async compile(kernel: KernelName, code: string): Promise<GPUComputePipeline> {
    const { device } = this;
    device.pushErrorScope("validation");
    const module = device.createShaderModule({ label: kernel, code });
    const error = await device.popErrorScope();
    if (error) throw new Error(`the kernel ${kernel} did not compile: ${error.message}`);
    return device.createComputePipelineAsync({ label: kernel, layout: "auto", compute: { module } });
  }
}
