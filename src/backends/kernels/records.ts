import { RECORDS, type RecordName } from "./catalogue.js";

type Fields<Name extends RecordName> = (typeof RECORDS)[Name];
type Numbers<Tuple extends readonly string[]> = { -readonly [Index in keyof Tuple]: number };

/** Where each field lies in a record. */
export function offsetsOf<Name extends RecordName>(name: Name): Record<Fields<Name>[number], number> {
  return Object.fromEntries(RECORDS[name].map((field, offset) => [field, offset])) as Record<
    Fields<Name>[number],
    number
  >;
}

/** A buffer of reals that grows as it is written. */
class RealWriter {
  protected length = 0;
  protected buffer: Float64Array;

  /** `expected` is a guess at the length, to spare it from growing. */
  constructor(expected = 8) {
    this.buffer = new Float64Array(expected);
  }

  get values(): Float64Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Makes room for so many more, and returns their offset. */
  protected extend(count: number): number {
    this.length += count;
    if (this.length > this.buffer.length) this.grow();
    return this.length - count;
  }

  private grow(): void {
    const full = this.buffer;
    this.buffer = new Float64Array(4 * this.length);
    this.buffer.set(full);
  }
}

/** Lays records end to end, as kernels read them. It makes no object for each: there may be one a price. */
export class RecordWriter<Name extends RecordName> extends RealWriter {
  count = 0;

  /** Takes the fields in the order of `RECORDS`. */
  add(...fields: Numbers<Fields<Name>>): void {
    this.count++;
    const offset = this.extend(fields.length);
    const { buffer } = this;
    for (let i = 0; i < fields.length; i++) buffer[offset + i] = fields[i] as number;
  }
}

/** The constants of the integrands in a job. */
export class ConstantWriter extends RealWriter {
  private readonly offsets = new Map<readonly number[], number>();
  private latest: readonly number[] | undefined;
  private latestOffset = 0;

  /** Stores them only once. */
  offsetOf(constants: readonly number[]): number {
    if (constants === this.latest) return this.latestOffset;
    const offset = this.offsets.get(constants) ?? this.add(constants);
    this.offsets.set(constants, offset);
    return offset;
  }

  /** Stores them unless they are the last that were stored. That is far cheaper where most slices have their own. */
  add(constants: readonly number[]): number {
    if (constants === this.latest) return this.latestOffset;
    const offset = this.extend(constants.length);
    const { buffer } = this;
    for (let i = 0; i < constants.length; i++) buffer[offset + i] = constants[i];
    this.latest = constants;
    this.latestOffset = offset;
    return offset;
  }
}

/** The points of a job's sums: first 0, then runs of one table. Slices that share a run mostly come together, and it is then stored once. */
export class PointWriter extends RealWriter {
  readonly origin: number = this.extend(1);
  private latestStart = -1;
  private latestCount = 0;

  constructor(private readonly table: Float64Array) {
    super();
  }

  offsetOf(start: number, count: number): number {
    if (start === this.latestStart && count === this.latestCount) return this.length - count;
    const offset = this.extend(count);
    for (let i = 0; i < count; i++) this.buffer[offset + i] = this.table[start + i];
    [this.latestStart, this.latestCount] = [start, count];
    return offset;
  }
}
