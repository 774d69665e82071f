import { fileFault } from "../../../tables/row.js";
import { extent } from "../../../tables/values.js";
import type { TableReading } from "../../entry.js";

/** No smile's highest vol is this many times its lowest, but prices are. */
const WIDEST_SMILE = 8;
/** Vols that rise with maturity at every strike do not rise by this factor, but prices do. */
const STEEPEST_RISE = 2;

export function transposed<T>(grid: readonly T[][]): T[][] {
  return grid[0].map((_, column) => grid.map((cells) => cells[column]));
}

function spanOf(values: readonly number[]): number {
  const [least, greatest] = extent(values);
  return greatest / least;
}

/** Whether no step in any of these lines goes the other way from another step. */
function runOneWay(lines: readonly number[][]): boolean {
  const steps = new Set(lines.flatMap((line) => line.slice(1).map((value, index) => Math.sign(value - line[index]))));
  return !(steps.has(1) && steps.has(-1));
}

/** Throws where a matrix, with a row for each maturity, holds prices. `words` are its titles. */
export function refusePrices(grid: readonly string[][], words: string, { number, options }: TableReading): void {
  if (options.volUnit || /vol|\biv/i.test(words)) return;
  const [smiles, terms] = [grid, transposed(grid)].map((lines) =>
    lines.map((cells) => cells.map(number).filter((value) => value > 0)),
  );
  const steepSmile = smiles.some((smile) => spanOf(smile) > WIDEST_SMILE && runOneWay([smile]));
  const steepTerm = terms.some((term) => spanOf(term) > STEEPEST_RISE) && runOneWay(terms) && runOneWay(smiles);
  // The vols of a crash fall with maturity, and those of a calm market rise slowly.
  const rising = terms.every((term) => !(term[0] > term[term.length - 1]));
  if (steepSmile || (steepTerm && rising) || /(call|put|option) prices|premium/i.test(words)) {
    throw fileFault(
      "its matrix holds prices, not vols. List prices one a row, with strike, expiry and type, or give --vol-unit if they are vols.",
    );
  }
}
