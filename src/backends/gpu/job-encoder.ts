import { type AnyCommand, type Job, type RealBuffer, Scratch } from "../backend.js";
import { argumentsOf } from "../kernels/arguments.js";
import { type BufferPool, type BufferRole, bindingOf } from "./buffer-pool.js";
import { ENCODINGS } from "./encoding.js";
import { Receipt, UNCOPIED, WORD_BYTES } from "./receipt.js";
import { dispatchSize, type Target } from "./wgsl/shader-source.js";

const MAP_MODE_READ = 0x1;

export type Pipelines = Map<AnyCommand, GPUComputePipeline>;

/** What a job is encoded with. `bits` are those of the back end's precision, which a plan's target may lack. */
export interface Site {
  device: GPUDevice;
  pool: BufferPool;
  target: Target;
  bits: number;
}

/** A command that is ready to be dispatched, any number of times. */
interface Launch {
  pipeline: GPUComputePipeline;
  bindings: GPUBindGroup;
  size: [columns: number, rows: number];
  ticket: number;
}

function uploadsIn(commands: Iterable<AnyCommand>): number {
  const uploads = new Set<RealBuffer>();
  for (const { buffers } of commands) {
    for (const buffer of Object.values(buffers)) if (!(buffer instanceof Scratch)) uploads.add(buffer);
  }
  return uploads.size;
}

/** One job's buffers and submissions. */
export class JobEncoder {
  /** Every buffer that it has from the pool. */
  readonly taken: GPUBuffer[] = [];
  private readonly resident = new Map<RealBuffer, GPUBuffer>();
  private readonly launches = new Map<AnyCommand, Launch>();
  private readonly outputBytes: number;
  private pipelines: Pipelines = new Map();
  private receipt!: Receipt;
  private tally!: GPUBuffer;
  private readback!: GPUBuffer;
  private stamps = 0;

  constructor(
    private readonly output: Job["output"],
    private readonly site: Site,
  ) {
    this.outputBytes = this.bytesOf(output);
  }

  /** Comes before any submission. */
  open(pipelines: Pipelines): void {
    const { queue } = this.site.device;
    this.pipelines = pipelines;
    this.receipt = new Receipt(uploadsIn(pipelines.keys()));
    this.tally = this.take("storage", WORD_BYTES);
    this.readback = this.take("readback", this.outputBytes + this.receipt.bytes);
    queue.writeBuffer(this.tally, 0, Uint32Array.of(this.receipt.stamp));
    queue.writeBuffer(this.readback, 0, Uint32Array.of(UNCOPIED));
  }

  submit(commands: readonly AnyCommand[], isLast: boolean): void {
    const { device } = this.site;
    const encoder = device.createCommandEncoder();
    const launches = commands.map((command) => this.launches.get(command) ?? this.prepare(command, encoder));
    const pass = encoder.beginComputePass();
    for (const { pipeline, bindings, size, ticket } of launches) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindings);
      pass.dispatchWorkgroups(...size);
      this.receipt.expect(ticket);
    }
    pass.end();
    if (isLast) {
      encoder.copyBufferToBuffer(this.place(this.output, encoder), 0, this.readback, 0, this.outputBytes);
      encoder.copyBufferToBuffer(this.tally, 0, this.readback, this.outputBytes, WORD_BYTES);
    }
    device.queue.submit([encoder.finish()]);
  }

  map(): Promise<undefined> {
    return this.readback.mapAsync(MAP_MODE_READ, 0, this.outputBytes + this.receipt.bytes);
  }

  /** Once mapped, and until `unmap`. It throws unless the receipt shows that everything ran. */
  checkedOutput(): Float32Array | Float64Array {
    const bytes = this.readback.getMappedRange(0, this.outputBytes + this.receipt.bytes);
    this.receipt.check(bytes, this.outputBytes);
    return ENCODINGS[this.site.target.precision].decode(bytes, this.output.length);
  }

  unmap(): void {
    this.readback.unmap();
  }

  private prepare(command: AnyCommand, encoder: GPUCommandEncoder): Launch {
    const { device, target, bits } = this.site;
    const { settings, buffers } = argumentsOf(command);
    const [pipeline, ticket] = [this.pipelines.get(command) as GPUComputePipeline, this.receipt.ticket()];
    const record = new Uint32Array([command.items, 0, bits, ticket, ...settings]);
    const uniform = this.take("uniform", record.byteLength);
    device.queue.writeBuffer(uniform, 0, record);
    const bound = [uniform, ...buffers.map((buffer) => this.place(buffer, encoder)), this.tally];
    const bindings = device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: bound.map((buffer, binding) => ({ binding, resource: bindingOf(buffer) })),
    });
    const launch = { pipeline, bindings, size: dispatchSize(command.kernel, target, command.items), ticket };
    this.launches.set(command, launch);
    return launch;
  }

  private place(buffer: RealBuffer, encoder: GPUCommandEncoder): GPUBuffer {
    const known = this.resident.get(buffer);
    if (known) return known;
    const bytes = this.bytesOf(buffer);
    const placed = this.take("storage", bytes);
    this.resident.set(buffer, placed);
    if (buffer instanceof Scratch) return placed;
    const words = new Uint32Array(bytes / WORD_BYTES + 1);
    ENCODINGS[this.site.target.precision].encode(buffer, new Float32Array(words.buffer));
    words[words.length - 1] = this.receipt.stamp;
    this.site.device.queue.writeBuffer(placed, 0, words);
    encoder.copyBufferToBuffer(placed, bytes, this.readback, this.outputBytes + WORD_BYTES * ++this.stamps, WORD_BYTES);
    return placed;
  }

  private take(role: BufferRole, bytes: number): GPUBuffer {
    const buffer = this.site.pool.take(role, bytes);
    this.taken.push(buffer);
    return buffer;
  }

  private bytesOf({ length }: RealBuffer): number {
    return length * ENCODINGS[this.site.target.precision].bytesPerReal;
  }
}
