import type { TotalRow } from "../../../io/total-formats.js";
import type { Result } from "../../../scheduler/result.js";
import { EXIT } from "../../terminal/exit-status.js";

/** Counts the rows that need a second look. */
export class Tally {
  private readonly count = { all: 0, refused: 0, flagged: 0, flaggedOnGpu: 0, warned: 0 };

  add(results: readonly Result[]): void {
    const { count } = this;
    for (const result of results) {
      count.all++;
      if (result.error) {
        count.refused++;
        continue;
      }
      if (!result.converged) count.flagged++;
      if (!result.converged && result.backend === "gpu") count.flaggedOnGpu++;
      if (result.warnings) count.warned++;
    }
  }

  /** Says it on standard error, and returns the exit status. */
  summarise(totals: readonly TotalRow[] = []): number {
    const { count } = this;
    if (count.refused > 0) console.error(`${count.refused} of ${count.all} rows could not be priced; each says why.`);
    if (count.flagged > 0) {
      const advice = count.flaggedOnGpu > 0 ? " --backend auto takes such rows to 64 bits." : "";
      console.error(`${count.flagged} of ${count.all} rows may miss the tolerance; see their errorEstimate.${advice}`);
    }
    if (count.warned > 0) console.error(`${count.warned} of ${count.all} rows have warnings.`);
    const incomplete = totals.filter(({ complete, error }) => error || !complete).length;
    if (incomplete > 0) console.error(`${incomplete} of ${totals.length} totals are incomplete.`);
    return count.refused + count.flagged + incomplete > 0 ? EXIT.notAllGood : EXIT.ok;
  }
}
