import type { Exponent } from "../../models/exponent.js";
import type { KernelName } from "../kernels.js";
import { shaderSource, type Target } from "./shader-source.js";

/** Compiles each kernel once for each model type. Calls that overlap share a compilation in flight. */
export class PipelineCache {
  private readonly pipelines = new Map<Exponent | undefined, Map<KernelName, Promise<GPUComputePipeline>>>();

  constructor(
    private readonly device: GPUDevice,
    private readonly target: Target,
  ) {}

  get(kernel: KernelName, exponent: Exponent | undefined): Promise<GPUComputePipeline> {
    const ofExponent = this.pipelines.get(exponent) ?? new Map<KernelName, Promise<GPUComputePipeline>>();
    this.pipelines.set(exponent, ofExponent);
    const pipeline = ofExponent.get(kernel) ?? this.compile(kernel, exponent);
    ofExponent.set(kernel, pipeline);
    return pipeline;
  }

  private async compile(kernel: KernelName, exponent: Exponent | undefined): Promise<GPUComputePipeline> {
    const { device } = this;
    device.pushErrorScope("validation");
    const module = device.createShaderModule({ label: kernel, code: shaderSource(kernel, this.target, exponent) });
    const error = await device.popErrorScope();
    if (error) throw new Error(`the kernel ${kernel} did not compile: ${error.message}`);
    return device.createComputePipelineAsync({ label: kernel, layout: "auto", compute: { module } });
  }
}
