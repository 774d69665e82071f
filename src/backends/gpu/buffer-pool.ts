import { WORD_BYTES } from "./receipt.js";

// GPUBufferUsage's values, which the specification fixes. Node has no such global.
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE] = [0x1, 0x4, 0x8, 0x40, 0x80];

const USAGES = {
  storage: STORAGE | COPY_SRC | COPY_DST,
  uniform: UNIFORM | COPY_DST,
  readback: MAP_READ | COPY_DST,
} as const;

export type BufferRole = keyof typeof USAGES;

const SMALLEST_BYTES = 256;
/** Past the part that kernels see, for an upload's stamp or a short receipt. */
const MARGIN_BYTES = 64 * WORD_BYTES;
const MOST_IDLE_BYTES = 129 * 2 ** 20;
const MOST_IDLE_BUFFERS = 2 ** 11;

/** Reuses buffers, in sizes that are powers of two and a margin. */
export class BufferPool {
  /** Longest idle first. */
  private readonly idle: GPUBuffer[] = [];
  private readonly mostBytes: Pick<GPUSupportedLimits, "maxBufferSize" | "maxStorageBufferBindingSize">;
  private isClosed = false;

  constructor(private readonly device: GPUDevice) {
    const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
    this.mostBytes = { maxBufferSize, maxStorageBufferBindingSize };
  }

  /** The most that a kernel may be given in one buffer. */
  get mostBoundBytes(): number {
    return Math.min(this.mostBytes.maxStorageBufferBindingSize, this.mostBytes.maxBufferSize - MARGIN_BYTES);
  }

  take(role: BufferRole, bytes: number): GPUBuffer {
    const usage = USAGES[role];
    const isBound = role !== "readback";
    const most = isBound ? this.mostBoundBytes : this.mostBytes.maxBufferSize - MARGIN_BYTES;
    const needed = isBound ? bytes : bytes - MARGIN_BYTES;
    if (needed > most) throw new Error(`a buffer of ${bytes} bytes is past this device's limit of ${most}`);
    const size = Math.min(2 ** Math.ceil(Math.log2(Math.max(needed, SMALLEST_BYTES))), most) + MARGIN_BYTES;
    const index = this.idle.findLastIndex((buffer) => buffer.size === size && buffer.usage === usage);
    return index >= 0 ? this.idle.splice(index, 1)[0] : this.device.createBuffer({ size, usage });
  }

  release(buffers: readonly GPUBuffer[]): void {
    const { idle } = this;
    for (const buffer of buffers) idle.push(buffer);
    let bytes = idle.reduce((sum, { size }) => sum + size, 0);
    let surplus = 0;
    while (bytes > MOST_IDLE_BYTES || idle.length - surplus > MOST_IDLE_BUFFERS) bytes -= idle[surplus++].size;
    for (const buffer of idle.splice(0, this.isClosed ? idle.length : surplus)) buffer.destroy();
  }

  clear(): void {
    for (const buffer of this.idle.splice(0)) buffer.destroy();
  }

  /** Work that a cancelled call began may still be running, and will give its buffers back later. */
  close(): void {
    this.isClosed = true;
    this.clear();
  }
}

export function bindingOf(buffer: GPUBuffer): GPUBufferBinding {
  return { buffer, size: buffer.size - MARGIN_BYTES };
}
