// An option without a barrier, as legs that a chain or a sweep can price.

import { maturityOf, putMarketOf } from "../../contracts/dated.js";
import { payoffOf } from "../../contracts/payoff.js";
import { accrued } from "../../market/curve.js";
import type { InductionGoal, Measure, Put, Stencil } from "../induction/goal.js";
import { HOST_ROUNDING } from "../ledger.js";
import type { Method } from "../method.js";
import type { Slice } from "../slice.js";
import type { BarrierGoal, Claim, Estimate, Leg, Path } from "./leg.js";

/** Under a local model each strike takes a column of its own, and a leg's work is limited. */
const MOST_COLUMNS = 64;

/** A digital call is no dual put: it pays cash. */
function pathOf({ model, terms }: Put, isDigital: boolean, spot: number): Path {
  const own = isDigital ? { ...terms, ...putMarketOf(terms.isCall, terms), isCall: false } : terms;
  return { model, terms: own, spot, lower: -Infinity, upper: Infinity };
}

function readingOf({ terms }: Put, isDigital: boolean): Leg["reading"] {
  if (isDigital) return terms.isCall ? "above" : "below";
  return terms.isAmerican || terms.times.length > 1 ? "exercise" : undefined;
}

/** For `count` of the slice's strikes, from `first` on. */
function claimOf(slice: Slice, first: number, count: number, stencil: Stencil, { order, ledger }: Measure): Claim {
  const { strikes, quantity } = ledger;
  const isDigital = ledger.order === 1;
  const paths = stencil.puts.map((put) => pathOf(put, isDigital, slice.horizon.spot));
  const reading = readingOf(stencil.puts[0], isDigital);
  const { isCall, isAmerican } = paths[0].terms;
  const [start, { spot }] = [slice.firstStrike + first, slice.horizon];
  const discounts = paths.map(({ terms }) => Math.exp(-accrued(terms.rate, maturityOf(terms))));
  const unitOf = (index: number): number => (isDigital ? 1 : isCall ? spot : strikes.strike[start + index]);
  const tolerance = quantity.tolerance(slice.horizon);
  // A backward sweep does its own discounting.
  const gain = reading === "exercise" ? Math.max(discounts[0], 1) : discounts[0];
  const leg: Leg = {
    ...stencil,
    paths,
    order,
    reading,
    logStrikes: strikes.logStrike.slice(start, start + count).map((k) => (isCall ? -k : k)),
    endsUnwatched: true,
    tolerance: tolerance / Math.max(gain, 1),
    valuesOf: (puts, path) =>
      puts.map((put, index) => unitOf(index) * (reading === "exercise" ? 1 : discounts[path]) * put),
    gainOf: (index) => unitOf(index) * gain,
    targetOf: (index, value) => tolerance * ledger.scaleOf(slice, first + index) + quantity.ownShare * Math.abs(value),
  };
  return {
    legs: [leg],
    strikes: [first, count],
    deliver(estimates, outcome) {
      const { values, errors } = estimates.get(leg) as Estimate;
      values.forEach((held, index) => {
        const payoff = payoffOf("american", isCall, spot, strikes.strike[start + index]);
        const value = isAmerican && !quantity.derived ? Math.max(held, payoff) : held;
        ledger.offer(
          slice,
          first + index,
          value,
          Math.max(errors[index], value - held) + HOST_ROUNDING * Math.abs(value),
          outcome,
        );
      });
    },
  };
}

function optionGoal(goal: InductionGoal): BarrierGoal {
  return {
    planner: goal.planner,
    hasOpenCell: (slice) => goal.hasOpenCell(slice),
    claimsOf(slice) {
      const stencil = goal.stencilOf(slice);
      const takesColumns = slice.model.type.definition.local && readingOf(stencil.puts[0], false) === "exercise";
      const most = takesColumns ? MOST_COLUMNS : slice.strikeCount;
      const firsts = Array.from({ length: Math.ceil(slice.strikeCount / most) }, (_, part) => part * most);
      return goal.measures
        .filter(({ ledger }) => ledger.hasOpenCell(slice))
        .flatMap((measure) =>
          firsts.map((first) => claimOf(slice, first, Math.min(most, slice.strikeCount - first), stencil, measure)),
        );
    },
  };
}

export function forOptions(method: Method<BarrierGoal>): Method<InductionGoal> {
  return { name: method.name, run: (slices, task) => method.run(slices, { ...task, goal: optionGoal(task.goal) }) };
}
