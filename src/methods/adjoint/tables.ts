import { type AnyCommand, Scratch } from "../../backends/backend.js";
import { ConstantWriter, RecordWriter } from "../../backends/kernels/records.js";
import { gridTermsOf } from "../exercise/sweep.js";
import type { DefaultableStep, Trial } from "./expansion.js";

/** Stands for no clamp, where the power is 0 or nearly. */
const FURTHEST_REACH = 1e6;
/** Steps that differ by less than this share of their length are equal but for rounding. */
const ROUNDING = 1e-12;

export function areAlike(a: DefaultableStep, b: DefaultableStep): boolean {
  return (["length", "carry", "interest"] as const).every((key) => Math.abs(a[key] - b[key]) <= ROUNDING * a.length);
}

/** The characteristic functions in one job, whose trials have the same size of grid and number of dates. */
export class Tables {
  readonly settings: Record<"terms" | "order" | "dates", number>;
  readonly expansions: Float64Array;
  readonly steps: Float64Array;
  /** Those of the step that was last expanded. */
  readonly factors: Scratch;
  private readonly constants = new ConstantWriter();
  private readonly jumps: Scratch;
  private expandedDate: number | undefined;

  constructor(
    private readonly trials: readonly Trial[],
    order: number,
  ) {
    const terms = gridTermsOf(trials[0].grid.terms);
    this.settings = { terms, order, dates: trials[0].expansion.steps.length };
    const expansions = new RecordWriter<"Expansion">();
    const steps = new RecordWriter<"ExpansionStep">();
    for (const { expansion, grid } of trials) {
      const { model, clearance, isDual } = expansion;
      const { power, jumps, atSpot, local } = model;
      expansions.add(
        ...([this.constants.offsetOf(jumps.constants), clearance, Number(isDual), isDual ? -power : power] as const),
        ...([Math.min(1 / Math.abs(power), FURTHEST_REACH), grid.lower, grid.width, grid.terms] as const),
        ...([atSpot.variance, atSpot.hazard, atSpot.jumpScale, local.variance, local.hazard, local.jumpScale] as const),
      );
      for (const step of expansion.steps) steps.add(step.length, step.carry, step.interest, step.afterDefault);
    }
    [this.expansions, this.steps] = [expansions.values, steps.values];
    const reals = 2 * trials.length * terms * (order + 1);
    [this.jumps, this.factors] = [new Scratch(reals), new Scratch(reals)];
  }

  /** What makes `factors` those of the step back from this date, counted from the maturity. Equal steps need nothing. */
  expand(date: number): AnyCommand[] {
    const { trials, settings, expansions, steps, jumps, factors, expandedDate: held } = this;
    const items = trials.length * settings.terms;
    if (held !== undefined && trials.every(({ expansion }) => areAlike(expansion.steps[held], expansion.steps[date])))
      return [];
    this.expandedDate = date;
    const ofStep: AnyCommand = {
      kernel: "expandStep",
      items,
      settings: { ...settings, date },
      buffers: { expansions, steps, jumps, factors },
    };
    if (held !== undefined) return [ofStep];
    const { exponent } = trials[0].expansion.model.jumps;
    const buffers = { constants: this.constants.values, expansions, jumps };
    return [{ kernel: "expandJumps", exponent, items, settings, buffers }, ofStep];
  }
}
