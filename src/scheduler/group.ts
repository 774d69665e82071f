import type { Backend } from "../backends/backend.js";
import type { ContractType } from "../contracts/contract.js";
import type { Ledger } from "../methods/ledger.js";
import { cellsIn, type Slice } from "../methods/slice.js";
import type { ModelDefinition } from "../models/definition.js";
import type { Ladder } from "./ladder.js";
import type { Settings } from "./options.js";
import type { Pace } from "./pace.js";
import type { Route } from "./routing.js";

/** Slices that share a model type, a contract type and whether the spot drops, and so share every dispatch. */
export interface Group {
  contract: ContractType;
  model: ModelDefinition;
  hasDrops?: boolean;
  /** Back ends are chosen for so many. */
  cells: number;
  /** Made as they are needed, so that a grid's slices are never all in memory. */
  slices: Iterable<Slice>;
}

/** A group while it is being priced. */
export interface Pricing {
  group: Group;
  prices: Ledger;
  tolerance: number;
  pace: Pace;
}

/** What a call prices its inductions with. */
export interface Means {
  settings: Settings;
  ladder: Ladder;
  route: Route;
  planner: Backend;
}

/** Counts the prices that a job has settled. With outputs to follow, none is finished yet. */
export function progressOf(
  { prices, pace }: Pricing,
  { onProgress, outputs }: Settings,
): (finished: readonly Slice[]) => Promise<void> {
  const counts = onProgress && outputs.length === 0;
  return (finished) => pace.advance(counts ? cellsIn(finished.filter((slice) => !prices.hasOpenCell(slice))) : 0);
}
