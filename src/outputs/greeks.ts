// Each Greek is a sum of a few inverse transforms (docs/methods.md, "Greeks"). Their errors add up to its own.

import type { Horizon } from "../market/market.js";
import { Ledger, newCells, type Quantity } from "../methods/ledger.js";
import { MOST_STRIKES, type Slice } from "../methods/slice.js";
import type { Order } from "../methods/transform.js";
import { type Direction, derivativeOf, type PreparedModel, vegaDirection } from "../models/model.js";
import { ALLOWANCE, GAMMA_ALLOWANCE } from "./allowances.js";
import { emptyColumn } from "./columns.js";
import type { Priced } from "./priced.js";

/** The share of a Greek's allowance that one transform gets. */
const TRANSFORM_SHARE = 1 / 4;

/** A ledger, and for each priced slice the one that stands for it there, if any does. */
interface Transform {
  ledger: Ledger;
  slices: readonly (Slice | undefined)[];
}

/** A transform times a factor, and perhaps times the strike, or times 1 for a call and −1 for a put. */
interface Leg {
  transform: Transform;
  factor(horizon: Horizon): number;
  byStrike?: boolean;
  bySign?: boolean;
}

// One slice's sums of legs, and their errors.
const sums = new Float64Array(MOST_STRIKES);
const errors = new Float64Array(MOST_STRIKES);

async function invert(
  priced: Priced,
  quantity: Quantity,
  slicesFor: (slice: Slice) => Slice | undefined,
): Promise<Transform> {
  let cells = 0;
  const slices = priced.slices.map((original) => {
    const slice = slicesFor(original);
    if (!slice) return undefined;
    cells += slice.strikeCount;
    return { ...slice, firstCell: cells - slice.strikeCount };
  });
  const ledger = new Ledger(quantity, priced.prices.strikes, newCells(cells));
  await priced.solve(
    slices.filter((slice) => !!slice),
    ledger,
  );
  return { ledger, slices };
}

/** The transform of a higher order. Rho multiplies the first by the maturity, and theta may cancel it. */
function inStrike(priced: Priced, steps: 1 | 2): Promise<Transform> {
  const order = (priced.prices.order + steps) as Order;
  const forGamma = TRANSFORM_SHARE * GAMMA_ALLOWANCE * priced.tolerance;
  const tolerance = ({ maturity }: Horizon): number =>
    steps === 2 ? forGamma : (TRANSFORM_SHARE * ALLOWANCE * priced.tolerance) / Math.max(1, maturity);
  const ownShare = steps === 2 ? forGamma : 5 * priced.tolerance;
  return invert(priced, { order, derived: order > 1, tolerance, ownShare }, (slice) => slice);
}

/** The put's derivative along each model's direction, times `factor`. */
async function alongDirection(
  priced: Priced,
  directionOf: (model: PreparedModel) => Direction | undefined,
  factor: number,
): Promise<Leg> {
  const { order } = priced.prices;
  const share = TRANSFORM_SHARE * ALLOWANCE * priced.tolerance;
  const derivatives = new Map<PreparedModel, Slice["derivative"]>();
  const transform = await invert(priced, { order, derived: true, tolerance: () => share, ownShare: share }, (slice) => {
    const { model } = slice;
    if (!derivatives.has(model)) {
      const direction = directionOf(model);
      derivatives.set(model, direction && derivativeOf(model, direction));
    }
    const derivative = derivatives.get(model);
    return derivative && { ...slice, derivative };
  });
  // A call moves with its put, and a digital call against its own.
  return { transform, factor: () => (order === 0 ? factor : -factor), bySign: order === 1 };
}

function addLeg({ transform, factor, byStrike, bySign }: Leg, place: number): void {
  const { ledger } = transform;
  const slice = transform.slices[place] as Slice;
  const { strike, isCall } = ledger.strikes;
  const common = factor(slice.horizon);
  for (let i = 0, at = slice.firstStrike; i < slice.strikeCount; i++, at++) {
    const weight = common * (byStrike ? strike[at] : 1) * (bySign ? 2 * isCall[at] - 1 : 1);
    sums[i] += weight * ledger.cells.price[slice.firstCell + i];
    errors[i] += Math.abs(weight) * ledger.errorOf(slice, i);
  }
}

/** Writes each cell's sum of legs, divided by its slice's unit, if the sum is within its allowance. */
function combine(
  priced: Priced,
  column: Float64Array,
  legs: Leg[],
  unitOf: (slice: Slice) => number,
  allowance = ALLOWANCE,
): void {
  const { scale } = priced.prices.strikes;
  const share = allowance * priced.tolerance;
  priced.slices.forEach((slice, place) => {
    if (legs.some(({ transform }) => !transform.slices[place])) return;
    sums.fill(0, 0, slice.strikeCount);
    errors.fill(0, 0, slice.strikeCount);
    for (const leg of legs) addLeg(leg, place);
    const unit = unitOf(slice);
    for (let i = 0; i < slice.strikeCount; i++) {
      const isWithin = errors[i] <= share * (Math.max(Math.abs(sums[i]) - errors[i], 0) + scale[slice.firstStrike + i]);
      if (isWithin && Number.isFinite(sums[i] / unit)) column[slice.firstCell + i] = sums[i] / unit;
    }
  });
}

async function writeSensitivities(priced: Priced, columns: Record<string, Float64Array>): Promise<void> {
  for (const name of new Set(priced.slices.flatMap(({ model }) => model.given))) {
    // A large parameter's derivative is wanted to that many more digits.
    const sizeOf = ({ values }: PreparedModel): number => Math.max(1, Math.abs(values[name]));
    const directionOf = (model: PreparedModel): Direction | undefined =>
      model.given.includes(name) ? { parameters: { [name]: sizeOf(model) } } : undefined;
    columns[name] ??= emptyColumn(priced.into.traits.length);
    combine(priced, columns[name], [await alongDirection(priced, directionOf, 1)], ({ model }) => sizeOf(model));
  }
}

export async function writeGreeks(priced: Priced): Promise<void> {
  const { delta, gamma, vega, theta, rho, sensitivities } = priced.into;
  const price: Transform = { ledger: priced.prices, slices: priced.slices };
  const isVanilla = priced.prices.order === 0;
  const one = (): number => 1;

  if (delta || theta || rho) {
    const slope = await inStrike(priced, 1);
    /** a × price + b × spot × delta, where the second is ±strike × digital + price for a vanilla. */
    const mix = (a: (horizon: Horizon) => number, b: (horizon: Horizon) => number): Leg[] => [
      { transform: price, factor: (horizon) => a(horizon) + (isVanilla ? b(horizon) : 0) },
      { transform: slope, factor: b, byStrike: isVanilla, bySign: true },
    ];
    if (delta)
      combine(
        priced,
        delta,
        mix(() => 0, one),
        ({ horizon }) => horizon.spot,
      );
    if (rho)
      combine(
        priced,
        rho,
        mix(
          ({ maturity }) => -maturity,
          ({ maturity }) => maturity,
        ),
        one,
      );
    if (theta) {
      const ageing = await alongDirection(priced, () => ({ maturity: 1 }), -1);
      combine(
        priced,
        theta,
        [
          ageing,
          ...mix(
            ({ rate }) => rate,
            ({ rate, dividendYield }) => dividendYield - rate,
          ),
        ],
        one,
      );
    }
  }
  if (gamma) {
    const leg = { transform: await inStrike(priced, 2), factor: one, byStrike: isVanilla, bySign: !isVanilla };
    combine(priced, gamma, [leg], ({ horizon }) => horizon.spot ** 2, GAMMA_ALLOWANCE);
  }
  if (vega) combine(priced, vega, [await alongDirection(priced, vegaDirection, 1)], one);
  if (sensitivities) await writeSensitivities(priced, sensitivities);
}
