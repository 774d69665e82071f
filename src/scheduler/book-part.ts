import type { Warning } from "../validation/errors.js";
import { Grouping } from "./grouping.js";
import type { Settings } from "./options.js";
import type { Pace } from "./pace.js";
import { type Result, resultOfCell } from "./result.js";
import type { Route } from "./routing.js";
import { Run } from "./run.js";
import type { CheckedTrade } from "./trade.js";

const NO_WARNINGS: readonly Warning[] = [];

/** Checked trades of a book that are priced together: all of them, or a run of those that share nothing. */
export class BookPart {
  readonly grouping: Grouping;
  /** Each trade's in the book. */
  readonly positions: number[] = [];
  private readonly warnings = new Map<number, Warning[]>();
  private readonly withSpreads = new Set<number>();

  constructor(
    private readonly settings: Settings,
    private readonly route: Route,
  ) {
    this.grouping = new Grouping(settings.method);
  }

  /** Returns the hash of its slice. */
  add(position: number, trade: CheckedTrade): number {
    this.positions.push(position);
    if (trade.warnings.length > 0) this.warnings.set(position, trade.warnings);
    if (trade.contract.type === "cds") this.withSpreads.add(position);
    return this.grouping.add(trade);
  }

  /** Back ends are chosen for `multiple` times as much work. */
  async price(pace: Pace, multiple: number, deliver: (position: number, result: Result) => void): Promise<void> {
    const { positions, grouping, withSpreads } = this;
    const { groups, strikes, cellOf } = grouping.finish();
    for (const group of groups) group.cells *= multiple;
    const run = new Run(positions.length, strikes, this.settings, this.route, withSpreads.size > 0);
    await run.price(groups, pace);
    const withoutSpreads = withSpreads.size > 0 ? { ...run.cells, parSpread: undefined } : run.cells;
    for (let index = 0; index < positions.length; index++) {
      if (pace.isDue) await pace.take();
      const position = positions[index];
      const cells = withSpreads.has(position) ? run.cells : withoutSpreads;
      const warnings = this.warnings.get(position) ?? NO_WARNINGS;
      deliver(position, resultOfCell(cells, cellOf[index], warnings, grouping.slices[index].model.given));
    }
  }
}
