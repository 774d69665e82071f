// Each stretch has a grid of its own, even in the log of the state. Its spacing makes a step's chance of a move 1/6
// each way, which matches the normal law's fourth moment. A level has half the last one's spacing, and 4 × its steps.

import { lastOf, type Schedule, type Stretch } from "./option.js";

export interface Grid {
  /** The log of the lowest state, at the stretch's end. */
  lowest: number;
  spacing: number;
  size: number;
  steps: number;
  /** How much higher the log states are a step earlier, which keeps the state a martingale exactly. */
  slide: number;
  /** Of the log state, over the stretch. */
  variance: number;
}

/** At level 0, over the time from today to a stretch's end. */
const FEWEST_STEPS = 12;
/** Beyond this variance, the spacing must resolve the payoff's exponential rather than the density. */
const WIDEST_VARIANCE = 3;
/** A stretch may be this much finer than the density needs. A shorter one moves with a smaller chance instead. */
const MOST_REFINEMENT = 8;
/** At level 0. Rounding would blur nearer nodes, as a drop that is all but due would have. */
const LEAST_SPACING = 1e-9;
/** Beyond the states that matter, for the stencils. */
const SPARE_NODES = 4;
/** Of rate over yield. Exercise below this share of the strike is worth nothing to speak of. */
const LEAST_TURN = 1e-9;

/** The lowest state at which exercise starts or stops paying in a stretch. */
function lowestTurnOf({ length, rate, dividendYield, asset, cash }: Stretch): number {
  const share = rate / dividendYield > 0 ? Math.min(Math.max(rate / dividendYield, LEAST_TURN), 1) : 1;
  return ((share * cash) / asset) * Math.exp(Math.min(rate - dividendYield, 0) * length);
}

/** For each stretch, the lowest state at which the value may bend, from then on. */
function lowestBendsOf(schedule: Schedule): number[] {
  const { asset, cash } = lastOf(schedule);
  const bends: number[] = [];
  let bend = cash / asset;
  for (let index = schedule.stretches.length - 1; index >= 0; index--) {
    const stretch = schedule.stretches[index];
    bend = Math.min(stretch.drop || bend, bend, schedule.isAmerican ? lowestTurnOf(stretch) : bend);
    bends[index] = bend;
  }
  return bends;
}

function steppingOf(variance: number, sinceToday: number, level: number): Pick<Grid, "spacing" | "steps" | "slide"> {
  const resolved = Math.min(sinceToday, WIDEST_VARIANCE);
  const wanted = Math.ceil(FEWEST_STEPS * (variance / resolved)) * 4 ** level;
  const finest = Math.max(Math.sqrt((3 * resolved) / FEWEST_STEPS) / MOST_REFINEMENT, LEAST_SPACING) / 2 ** level;
  const spacing = Math.max(Math.sqrt((3 * variance) / wanted), finest);
  const steps = spacing > finest ? wanted : Math.ceil((3 * variance) / spacing ** 2) || 1;
  return { spacing, steps, slide: Math.log1p(((2 * variance) / steps) * (Math.sinh(spacing / 2) / spacing) ** 2) };
}

/** The grids hold every path that keeps within `reach` deviations of its mean, under either numeraire. */
export function gridsOf(schedule: Schedule, vol: number, reach: number, level: number): Grid[] {
  const bends = lowestBendsOf(schedule);
  // What the drops leave of today's spot, on the lowest and on the highest of those paths.
  let [least, most] = [1, 1];
  return schedule.stretches.map(({ length, end, drop, asset, cash }, index) => {
    const [variance, sinceToday] = [vol * vol * length, vol * vol * end];
    const { spacing, steps, slide } = steppingOf(variance, sinceToday, level);
    const swing = reach * Math.sqrt(sinceToday) + sinceToday / 2;
    const toMaturity = vol * vol * (schedule.maturity - end + length);
    // Drops can bring the state as near 0 as they like, but below this the value is a line.
    const straight = Math.min(Math.log(bends[index]) - reach * Math.sqrt(toMaturity) - toMaturity, -swing);
    const low = Math.max(Math.log(least) - swing, straight);
    const high = Math.max(Math.log(most) + swing, low);
    least = Math.max(least - drop * Math.exp(swing), 0);
    most = Math.max(most - drop * Math.exp(-swing), 0);

    // The error falls more smoothly from level to level with the spot on a node, and the payoff's kink.
    const kink = Math.log(cash / asset + (schedule.isAmerican && schedule.sign > 0 ? 0 : drop));
    const anchor = index === 0 ? -steps * slide : kink;
    const lowest = anchor + spacing * (Math.floor((low - anchor) / spacing) - SPARE_NODES);
    const size = Math.ceil((high - lowest) / spacing) + SPARE_NODES + 1;
    return { lowest, spacing, size, steps, slide, variance };
  });
}
