// GPUBufferUsage's values, which the specification fixes. Node has no such global.
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE] = [0x1, 0x4, 0x8, 0x40, 0x80];

const USAGES = {
  storage: STORAGE | COPY_SRC | COPY_DST,
  uniform: UNIFORM | COPY_DST,
  readback: MAP_READ | COPY_DST,
} as const;

export type BufferRole = keyof typeof USAGES;

const SMALLEST_BYTES = 256;
const MOST_IDLE_BYTES = 128 * 2 ** 20;

/** Reuses buffers, in sizes that are powers of two. */
export class BufferPool {
  /** Longest idle first. */
  private readonly idle: GPUBuffer[] = [];

  constructor(private readonly device: GPUDevice) {}

  take(role: BufferRole, bytes: number): GPUBuffer {
    const usage = USAGES[role];
    const size = 2 ** Math.ceil(Math.log2(Math.max(bytes, SMALLEST_BYTES)));
    const index = this.idle.findLastIndex((buffer) => buffer.size === size && buffer.usage === usage);
    return index >= 0 ? this.idle.splice(index, 1)[0] : this.device.createBuffer({ size, usage });
  }

  release(buffers: readonly GPUBuffer[]): void {
    this.idle.push(...buffers);
    let bytes = this.idle.reduce((sum, { size }) => sum + size, 0);
    while (bytes > MOST_IDLE_BYTES) {
      const oldest = this.idle.shift() as GPUBuffer;
      bytes -= oldest.size;
      oldest.destroy();
    }
  }

  clear(): void {
    for (const buffer of this.idle.splice(0)) buffer.destroy();
  }
}
