import { median } from "../../math/statistics.js";
import { fileFault, sampleOf } from "../../tables/row.js";
import { rounded, tidied } from "../../tables/values.js";
import type { TableReading } from "../entry.js";

/** Outside these, a vol marks a solver's failure. */
const [LEAST_VOL, GREATEST_VOL] = [0.001, 20];
/** A median vol up to the first is a decimal, and from the second a percent. */
const [MOST_DECIMAL, LEAST_PERCENT] = [2.5, 4];
/** With this share of the vols below 1, they are decimals whatever their median. */
const DECIMAL_SHARE = 0.25;
const SAMPLE_SIZE = 2000;

function inPercent(cells: readonly string[], reading: TableReading, onlyVols: boolean): boolean {
  if (reading.options.volUnit) return reading.options.volUnit === "percent";
  const sample = sampleOf(cells, SAMPLE_SIZE).filter((cell) => !cell.endsWith("%"));
  const values = sample.map(reading.number).filter((value) => value >= LEAST_VOL);
  // Options at their expiry have huge vols, and may be most of a short chain.
  if (values.filter((value) => value < 1).length > DECIMAL_SHARE * values.length) return false;
  const typical = median(values);
  if (onlyVols && typical > MOST_DECIMAL && typical < LEAST_PERCENT) {
    throw fileFault(`vols near ${rounded(typical)} may be decimals or percents. Give --vol-unit decimal or percent.`);
  }
  return typical > (MOST_DECIMAL + LEAST_PERCENT) / 2;
}

/** Reads any of these cells as a decimal vol. One unit holds for all, since a single vol's size does not tell it. */
export function volReader(
  cells: readonly string[],
  reading: TableReading,
  onlyVols: boolean,
): (cell: string) => number | undefined {
  const percent = inPercent(cells, reading, onlyVols);
  return (cell) => {
    const value = reading.number(cell);
    const vol = percent && !cell.endsWith("%") ? tidied(value / 100) : value;
    return vol >= LEAST_VOL && vol <= GREATEST_VOL ? vol : undefined;
  };
}
