import { RECORDS, type RecordName } from "./kernels.js";

type Fields<Name extends RecordName> = (typeof RECORDS)[Name];
type Numbers<Tuple extends readonly string[]> = { -readonly [Index in keyof Tuple]: number };

/** Where each field lies in a record. */
export function offsetsOf<Name extends RecordName>(name: Name): Record<Fields<Name>[number], number> {
  return Object.fromEntries(RECORDS[name].map((field, offset) => [field, offset])) as Record<
    Fields<Name>[number],
    number
  >;
}

/** Lays records end to end, as kernels read them. It makes no object for each: there may be one a price. */
export class RecordWriter<Name extends RecordName> {
  count = 0;
  private buffer: Float64Array;
  private readonly width: number;

  constructor(name: Name, expectedCount: number) {
    this.width = RECORDS[name].length;
    this.buffer = new Float64Array(Math.max(expectedCount, 1) * this.width);
  }

  /** Takes the fields in the order of `RECORDS`. */
  add(...fields: Numbers<Fields<Name>>): void {
    const start = this.count++ * this.width;
    if (start === this.buffer.length) {
      const full = this.buffer;
      this.buffer = new Float64Array(2 * start);
      this.buffer.set(full);
    }
    for (let offset = 0; offset < fields.length; offset++) this.buffer[start + offset] = fields[offset];
  }

  get values(): Float64Array {
    return this.buffer.subarray(0, this.count * this.width);
  }
}

/** Builds a buffer from runs of numbers, storing a run once however many slices share it. */
export class SharedRuns {
  readonly values: number[] = [];
  private readonly offsets = new Map<ArrayLike<number> | number, number>();

  /** A run is a whole array, or a part of the one array from which this buffer takes all its parts. */
  offsetOf(source: ArrayLike<number>, start?: number, length: number = source.length): number {
    let offset = this.offsets.get(start ?? source);
    if (offset === undefined) {
      offset = this.values.length;
      this.offsets.set(start ?? source, offset);
      for (let i = 0; i < length; i++) this.values.push(source[(start ?? 0) + i]);
    }
    return offset;
  }
}
