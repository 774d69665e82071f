import type { Stepwise } from "../../math/stepwise.js";
import { MOST_STRIKES, type Slice, StrikeTable } from "../../methods/slice.js";
import type { Group } from "../group.js";
import { Grouping } from "../grouping.js";
import type { MethodChoice } from "../options.js";
import { type Block, cellsOf } from "./blocks.js";

/** A batch of blocks, as a run prices it. */
export interface Layout {
  groups: Group[];
  strikes: StrikeTable;
  /** In the order of their cells. */
  blocks: Block[];
}

function writeStrikes({ family, scenarios, trade, sharesSpots }: Block, table: StrikeTable, firstCell: number): void {
  const { spot } = trade.market;
  let cell = firstCell;
  for (const strike of family.strikes) {
    for (const { shifts } of scenarios) {
      const factor = sharesSpots ? shifts.spotFactor : 1;
      // The moneyness is the shifted trade's to the last bit, since a digital beside an atom turns on it.
      table.set(cell, strike ?? spot, spot * factor, trade.contract);
      table.strike[cell] /= factor;
      if (trade.contract.type !== "digital") table.scale[cell] /= factor;
      cell++;
    }
  }
}

/** Groups the blocks' trades as a book's are, and widens each one's cell to all of its block's. */
export function* layingOut(blocks: readonly Block[], method: MethodChoice): Stepwise<Layout> {
  const grouping = new Grouping(method);
  for (const { trade } of blocks) {
    grouping.add(trade);
    yield;
  }
  const { groups, cellOf } = grouping.finish();
  const ordered = new Array<Block>(blocks.length);
  for (const [index, block] of blocks.entries()) ordered[cellOf[index]] = block;
  const starts = [0];
  for (const [place, block] of ordered.entries()) starts.push(starts[place] + cellsOf(block));
  const strikes = new StrikeTable(starts[ordered.length]);
  for (const [place, block] of ordered.entries()) writeStrikes(block, strikes, starts[place]);

  const widened = groups.map((group) => {
    const slices: Slice[] = [];
    let cells = 0;
    for (const slice of group.slices) {
      const [start, end] = [starts[slice.firstCell], starts[slice.firstCell + slice.strikeCount]];
      for (let first = start; first < end; first += MOST_STRIKES) {
        slices.push({
          ...slice,
          firstCell: first,
          firstStrike: first,
          strikeCount: Math.min(end - first, MOST_STRIKES),
        });
      }
      cells += end - start;
    }
    return { ...group, slices, cells };
  });
  return { groups: widened, strikes, blocks: ordered };
}
