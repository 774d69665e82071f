// Times a device from outside, by wrapping its methods, so that the library itself carries nothing for this.

/** The time for which any wait for a device is pending, and the count of read-backs. */
export class Waits {
  count = 0;
  milliseconds = 0;
  private pending = 0;
  private since = 0;

  /** The error scopes that the back end pops have settled by the time that these have. */
  watch(device: GPUDevice): void {
    const buffers: GPUBuffer = Object.getPrototypeOf(device.createBuffer({ size: 4, usage: 1 }));
    const queues: GPUQueue = Object.getPrototypeOf(device.queue);
    const [{ mapAsync }, { onSubmittedWorkDone }, waits] = [buffers, queues, this];
    buffers.mapAsync = function (this: GPUBuffer, ...range: Parameters<GPUBuffer["mapAsync"]>): Promise<undefined> {
      waits.count++;
      return waits.during(mapAsync.apply(this, range));
    };
    queues.onSubmittedWorkDone = function (this: GPUQueue): Promise<undefined> {
      return waits.during(onSubmittedWorkDone.call(this));
    };
  }

  reset(): void {
    [this.count, this.milliseconds] = [0, 0];
  }

  private during<T>(wait: Promise<T>): Promise<T> {
    if (this.pending++ === 0) this.since = performance.now();
    return wait.finally(() => {
      if (--this.pending === 0) this.milliseconds += performance.now() - this.since;
    });
  }
}

const [MAP_READ, COPY_SRC, COPY_DST, QUERY_RESOLVE] = [0x1, 0x4, 0x8, 0x200];
/** Two for each dispatch of the longest submission. */
const QUERIES = 1024;

/** Milliseconds by kernel, from timestamp queries. Each dispatch gets a pass to itself, since only a pass can be stamped. */
export async function timeKernels(device: GPUDevice, work: () => Promise<unknown>): Promise<Record<string, number>> {
  const stamped: { kernels: string[]; stamps: GPUBuffer }[] = [];
  const { createCommandEncoder } = device;
  device.createCommandEncoder = (): GPUCommandEncoder => {
    const encoder = createCommandEncoder.call(device);
    const { beginComputePass } = encoder;
    const querySet = device.createQuerySet({ type: "timestamp", count: QUERIES });
    const kernels: string[] = [];
    let [pipeline, bindings]: [GPUComputePipeline?, GPUBindGroup?] = [];
    const recorder = {
      setPipeline: (given: GPUComputePipeline): unknown => (pipeline = given),
      setBindGroup: (_index: number, given: GPUBindGroup): unknown => (bindings = given),
      dispatchWorkgroups(columns: number, rows: number): void {
        const first = 2 * kernels.length;
        const timestampWrites = { querySet, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
        const pass = beginComputePass.call(encoder, { timestampWrites });
        pass.setPipeline(pipeline as GPUComputePipeline);
        pass.setBindGroup(0, bindings);
        pass.dispatchWorkgroups(columns, rows);
        pass.end();
        kernels.push(pipeline?.label as string);
      },
      end(): void {
        const size = QUERIES * BigUint64Array.BYTES_PER_ELEMENT;
        const resolved = device.createBuffer({ size, usage: QUERY_RESOLVE | COPY_SRC });
        const stamps = device.createBuffer({ size, usage: MAP_READ | COPY_DST });
        encoder.resolveQuerySet(querySet, 0, 2 * kernels.length, resolved, 0);
        encoder.copyBufferToBuffer(resolved, 0, stamps, 0, size);
        stamped.push({ kernels, stamps });
      },
    };
    encoder.beginComputePass = () => recorder as unknown as GPUComputePassEncoder;
    return encoder;
  };
  await work();
  device.createCommandEncoder = createCommandEncoder;

  const milliseconds: Record<string, number> = {};
  for (const { kernels, stamps } of stamped) {
    await stamps.mapAsync(MAP_READ);
    const nanoseconds = new BigUint64Array(stamps.getMappedRange());
    for (const [index, kernel] of kernels.entries()) {
      const taken = Number(nanoseconds[2 * index + 1] - nanoseconds[2 * index]) / 1e6;
      milliseconds[kernel] = (milliseconds[kernel] ?? 0) + taken;
    }
    stamps.destroy();
  }
  return milliseconds;
}
