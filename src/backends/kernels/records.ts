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
  private buffer = new Float64Array(8);

  get values(): Float64Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Returns the offset at which the numbers were put. */
  protected append(source: ArrayLike<number>, start: number, count: number): number {
    const offset = this.length;
    this.length += count;
    if (this.length > this.buffer.length) this.grow();
    const { buffer } = this;
    for (let i = 0; i < count; i++) buffer[offset + i] = source[start + i];
    return offset;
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
    this.append(fields as readonly number[], 0, fields.length);
  }
}

/** The constants of the integrands in a job, each stored once. */
export class ConstantWriter extends RealWriter {
  private readonly offsets = new Map<readonly number[], number>();
  private latest: readonly number[] | undefined;
  private latestOffset = 0;

  offsetOf(constants: readonly number[]): number {
    if (constants === this.latest) return this.latestOffset;
    this.latest = constants;
    this.latestOffset = this.offsets.get(constants) ?? this.append(constants, 0, constants.length);
    this.offsets.set(constants, this.latestOffset);
    return this.latestOffset;
  }
}

/** The points of a job's sums: first 0, then runs of one table, each stored once however many slices share it. */
export class PointWriter extends RealWriter {
  readonly origin: number = this.append([0], 0, 1);
  private readonly offsets = new Map<number, number>();

  constructor(private readonly table: Float64Array) {
    super();
  }

  offsetOf(start: number, count: number): number {
    const offset = this.offsets.get(start) ?? this.append(this.table, start, count);
    this.offsets.set(start, offset);
    return offset;
  }
}
