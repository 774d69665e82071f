import type { Slice } from "../methods/slice.js";
import type { Warning } from "../validation/errors.js";

export const GREEKS = ["delta", "gamma", "vega", "theta", "rho"] as const;
export const OUTPUTS = [...GREEKS, "sensitivities", "impliedVol", "boundary", "survival"] as const;

/** A basket has one of these for each asset. */
export const PER_ASSET = ["delta", "gamma"] as const;

export type OutputName = (typeof OUTPUTS)[number];
type NumberName = Exclude<OutputName, "sensitivities">;

/** The spots at the ends of the exercise region at each time, with null where it has no such end. */
export interface Boundary {
  times: number[];
  lower: (number | null)[];
  upper: (number | null)[];
}

/** The chance that no date up to each time has found a barrier touched. */
export interface Survival {
  times: number[];
  probabilities: number[];
}

/** A column for each output that was asked for. NaN stands for null. `boundary` and `survival` hold indices into their lists. */
export interface Columns extends Partial<Record<NumberName, Float64Array>> {
  /** By parameter. */
  sensitivities?: Record<string, Float64Array>;
  /** For a CDS, asked for or not. */
  parSpread?: Float64Array;
}

/** The outputs of one Result. */
export interface OutputValues extends Partial<Record<Exclude<NumberName, "boundary" | "survival">, number | null>> {
  sensitivities?: Record<string, number | null>;
  boundary?: Boundary | null;
  survival?: Survival | null;
  parSpread?: number | null;
}

/** The bits of a cell's `traits`, which say why an output has no value. */
export const TRAITS = {
  expired: 1,
  digital: 2,
  noVolatility: 4,
  bermudan: 8,
  exercised: 16,
  barrier: 32,
  noBoundary: 64,
  basket: 128,
} as const;

export interface OutputCells extends Columns {
  /** The outputs that were asked for. */
  outputs: OutputName[];
  /** Empty where none was. */
  traits: Uint8Array;
  /** Where `boundary` was asked for: boundaries for a strike of 1, and the strikes, which the cells run through again and again. */
  boundaries?: Boundary[];
  strikes?: Float64Array;
  /** Where `survival` was asked for. */
  survivals?: Survival[];
  /** For baskets. Their delta and gamma are indexed cell × assets + asset. */
  assets?: number;
}

export function emptyColumn(length: number): Float64Array {
  return new Float64Array(length).fill(NaN);
}

export function hasNull(column: Float64Array, { firstCell, strikeCount }: Slice): boolean {
  for (let cell = firstCell; cell < firstCell + strikeCount; cell++) if (Number.isNaN(column[cell])) return true;
  return false;
}

export function newOutputCells(outputs: OutputName[], count: number, strikes: Float64Array): OutputCells {
  const columns: [string, unknown][] = outputs.map((name) => [
    name,
    name === "sensitivities" ? {} : emptyColumn(count),
  ]);
  if (outputs.includes("boundary")) columns.push(["boundaries", []], ["strikes", strikes]);
  if (outputs.includes("survival")) columns.push(["survivals", []]);
  return { outputs, traits: new Uint8Array(outputs.length > 0 ? count : 0), ...Object.fromEntries(columns) };
}

function reasonFor(output: OutputName | "parSpread", traits: number): string {
  if (traits & TRAITS.basket && !GREEKS.some((name) => name === output))
    return `a basket has only ${GREEKS.join(", ")}`;
  if (output === "boundary" && traits & TRAITS.noBoundary)
    return "only Lévy models give one, and only without cash dividends and within the limit on work";
  if (output === "boundary" || (output === "survival" && !(traits & TRAITS.barrier))) return "this contract has none";
  if (output === "impliedVol" && traits & TRAITS.digital) return "a digital's price does not determine one";
  if (output === "impliedVol" && traits & (TRAITS.bermudan | TRAITS.barrier))
    return "only Europeans and Americans are quoted by one";
  if (output === "impliedVol" && traits & TRAITS.exercised) return "the price is the payoff, which many vols give";
  if (output === "vega" && traits & TRAITS.noVolatility) return "the model has no sigma; see sensitivities";
  if (traits & TRAITS.expired) return "the trade has expired";
  return "it could not be brought within its error bound, or does not exist at this point";
}

function boundaryAt(
  { boundaries = [], strikes = new Float64Array() }: OutputCells,
  index: number,
  cell: number,
): Boundary {
  const { times, lower, upper } = boundaries[index];
  const scaled = (ends: Boundary["lower"]): Boundary["lower"] =>
    ends.map((end) => end && end * strikes[cell % strikes.length]);
  return { times: [...times], lower: scaled(lower), upper: scaled(upper) };
}

/** One cell's outputs, with a warning for each that is null. `parameters` are those that its model was given. */
export function outputsAt(
  cells: OutputCells,
  cell: number,
  parameters: readonly string[],
  warnings: Warning[],
): OutputValues {
  const read = (
    output: OutputName | "parSpread",
    label: string,
    column: Float64Array | undefined,
  ): number | number[] | null => {
    const { assets } = cells;
    if (column && assets && PER_ASSET.some((name) => name === output)) {
      const list = column.subarray(cell * assets, (cell + 1) * assets);
      if (!list.includes(NaN)) return [...list];
    } else if (column && !Number.isNaN(column[cell])) return column[cell];
    warnings.push({
      code: "output-unavailable",
      message: `${label} is null: ${reasonFor(output, cells.traits[cell])}.`,
    });
    return null;
  };
  const values: Record<string, unknown> = {};
  if (cells.parSpread) values.parSpread = read("parSpread", "parSpread", cells.parSpread);
  for (const output of cells.outputs) {
    if (output !== "sensitivities") values[output] = read(output, output, cells[output]);
    else {
      const entries = parameters.map((name) => [name, read(output, `${output}.${name}`, cells[output]?.[name])]);
      values[output] = Object.fromEntries(entries);
    }
  }
  if (typeof values.boundary === "number") values.boundary = boundaryAt(cells, values.boundary, cell);
  if (typeof values.survival === "number") values.survival = structuredClone(cells.survivals?.[values.survival]);
  return values;
}
