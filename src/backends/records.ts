import { RECORDS, type RecordName } from "./kernels.js";

export type RecordOf<Name extends RecordName> = Record<(typeof RECORDS)[Name][number], number>;

/** Lays records end to end, as kernels read them. */
export function packRecords<Name extends RecordName>(name: Name, records: readonly RecordOf<Name>[]): Float64Array {
  const fields: readonly (keyof RecordOf<Name>)[] = RECORDS[name];
  const packed = new Float64Array(records.length * fields.length);
  fields.forEach((field, offset) => {
    for (let i = 0; i < records.length; i++) packed[i * fields.length + offset] = records[i][field];
  });
  return packed;
}

export function unpackRecords<Name extends RecordName>(name: Name, packed: ArrayLike<number>): RecordOf<Name>[] {
  const fields: readonly (keyof RecordOf<Name>)[] = RECORDS[name];
  const blank = Object.fromEntries(fields.map((field) => [field, NaN])) as RecordOf<Name>;
  const records = Array.from({ length: packed.length / fields.length }, () => ({ ...blank }));
  fields.forEach((field, offset) => {
    for (let i = 0; i < records.length; i++) records[i][field] = packed[i * fields.length + offset];
  });
  return records;
}

/** Builds a buffer from runs of numbers, storing a run once however many slices share it. */
export class SharedRuns {
  readonly values: number[] = [];
  private readonly offsets = new Map<readonly number[], number>();

  offsetOf(run: readonly number[]): number {
    let offset = this.offsets.get(run);
    if (offset === undefined) {
      offset = this.values.length;
      this.offsets.set(run, offset);
      for (const value of run) this.values.push(value);
    }
    return offset;
  }
}
