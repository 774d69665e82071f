import { tooLarge } from "./limits.js";

/** Enough to tell a file's format and to find its header. */
const HEAD_BYTES = 2 ** 19;

export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, end);
    end += chunk.length;
  }
  return bytes;
}

/** A file whose start can be looked at, before it is either streamed or read whole. */
export class ByteStream {
  /** The bytes taken from the source so far. */
  taken = 0;
  private held: Uint8Array[] = [];

  /** `size` is left out where it is not known, as for a pipe. */
  constructor(
    private readonly source: AsyncGenerator<Uint8Array> | Generator<Uint8Array>,
    readonly size?: number,
  ) {}

  /** The same bytes, however the source cuts its chunks. */
  async head(): Promise<{ bytes: Uint8Array; isWhole: boolean }> {
    await this.holdPast(HEAD_BYTES);
    return { bytes: this.held[0].subarray(0, HEAD_BYTES), isWhole: this.taken <= HEAD_BYTES };
  }

  /** Where the size is known, a file past the limit is refused unread. */
  async whole(limit: number): Promise<Uint8Array> {
    if ((this.size ?? 0) <= limit) await this.holdPast(limit);
    if (Math.max(this.size ?? 0, this.taken) > limit) throw tooLarge(limit);
    return this.held[0];
  }

  /** From the first byte on. It keeps none of them, so it is the stream's last use. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    yield* this.held.splice(0);
    for (let chunk = await this.take(); chunk; chunk = await this.take()) yield chunk;
  }

  private async take(): Promise<Uint8Array | undefined> {
    const { done, value } = await this.source.next();
    if (done) return undefined;
    this.taken += value.length;
    return value;
  }

  private async holdPast(count: number): Promise<void> {
    while (this.taken <= count) {
      const chunk = await this.take();
      if (!chunk) break;
      this.held.push(chunk);
    }
    this.held = [joinBytes(this.held)];
  }
}
