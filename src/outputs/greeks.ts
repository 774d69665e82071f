// Each Greek is a sum of a few inverse transforms (docs/methods.md, "Greeks"). Their errors add up to its own.

import type { Horizon } from "../market/market.js";
import { Ledger, newCells, type Quantity } from "../methods/ledger.js";
import { endToEnd, MOST_STRIKES, type Slice } from "../methods/slice.js";
import type { Order } from "../methods/transform.js";
import { type Direction, derivativeOf, type PreparedModel, vegaDirection } from "../models/model.js";
import { ALLOWANCE, GAMMA_ALLOWANCE } from "./allowances.js";
import { emptyColumn, hasNull } from "./columns.js";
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

const zero = (): number => 0;
const one = (): number => 1;
const maturityOf = ({ maturity }: Horizon): number => maturity;
const minusMaturity = ({ maturity }: Horizon): number => -maturity;

// One slice's sums of legs, and their errors.
const sums = new Float64Array(MOST_STRIKES);
const errors = new Float64Array(MOST_STRIKES);

async function invert(
  priced: Priced,
  quantity: Quantity,
  slicesFor: (slice: Slice) => Slice | undefined,
): Promise<Transform> {
  const { slices, cells } = endToEnd(priced.slices.map(slicesFor));
  const ledger = new Ledger(quantity, priced.prices.strikes, newCells(cells));
  await priced.solve(
    slices.filter((slice) => !!slice),
    ledger,
  );
  return { ledger, slices };
}

/** A transform's target, as a fraction of its scale and, unless the legs of a sum cancel, of itself too. */
function targetOf(priced: Priced, allowance: number, mayCancel: boolean): { absolute: number; ownShare: number } {
  const absolute = TRANSFORM_SHARE * allowance * priced.tolerance;
  return { absolute, ownShare: mayCancel ? 0 : absolute };
}

/** The transform of the next order. Rho multiplies it by the maturity. */
function slopeOf(priced: Priced, mayCancel = false): Promise<Transform> {
  const order = (priced.prices.order + 1) as Order;
  const { absolute, ownShare } = targetOf(priced, ALLOWANCE, mayCancel);
  const tolerance = ({ maturity }: Horizon): number => absolute / Math.max(1, maturity);
  return invert(priced, { order, derived: order > 1, tolerance, ownShare }, (slice) => slice);
}

/** Spot² × gamma. */
async function curvatureOf(priced: Priced): Promise<Leg> {
  const isVanilla = priced.prices.order === 0;
  const { absolute, ownShare } = targetOf(priced, GAMMA_ALLOWANCE, false);
  const quantity: Quantity = { order: isVanilla ? 2 : 3, derived: true, tolerance: () => absolute, ownShare };
  return {
    transform: await invert(priced, quantity, (slice) => slice),
    factor: one,
    byStrike: isVanilla,
    bySign: !isVanilla,
  };
}

/** a × price + b × spot × delta. For a vanilla, spot × delta is price ± strike × digital. */
function mix(priced: Priced, slope: Transform, a: Leg["factor"], b: Leg["factor"]): Leg[] {
  const isVanilla = priced.prices.order === 0;
  const price = { ledger: priced.prices, slices: priced.slices };
  return [
    { transform: price, factor: (horizon) => a(horizon) + (isVanilla ? b(horizon) : 0) },
    { transform: slope, factor: b, byStrike: isVanilla, bySign: true },
  ];
}

/** The put's derivative along each model's direction, times `factor`. */
async function alongDirection(
  priced: Priced,
  directionOf: (model: PreparedModel) => Direction | undefined,
  factor: number,
  mayCancel = false,
): Promise<Leg> {
  const { order } = priced.prices;
  const { absolute, ownShare } = targetOf(priced, ALLOWANCE, mayCancel);
  const derivatives = new Map<PreparedModel, Slice["derivative"]>();
  const transform = await invert(priced, { order, derived: true, tolerance: () => absolute, ownShare }, (slice) => {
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
  const { strike, isCall, scale } = ledger.strikes;
  const { price, relativeError, outcome } = ledger.cells;
  const { firstStrike, firstCell, strikeCount } = slice;
  const common = factor(slice.horizon);
  const isScaled = ledger.order === 0;
  for (let i = 0, at = firstStrike, cell = firstCell; i < strikeCount; i++, at++, cell++) {
    const weight = common * (byStrike ? strike[at] : 1) * (bySign ? 2 * isCall[at] - 1 : 1);
    sums[i] += weight * price[cell];
    // As the ledger's `errorOf`, which is too slow for every cell.
    errors[i] += Math.abs(weight) * relativeError[cell] * (isScaled ? scale[at] : 1);
    if (outcome[cell] === 0) errors[i] = Infinity;
  }
}

function writeSums(cells: Float64Array, scale: Float64Array, share: number, unit: number): void {
  for (let i = 0; i < cells.length; i++) {
    const least = Math.abs(sums[i]) - errors[i];
    const value = sums[i] / unit;
    if (errors[i] <= share * (Math.max(least, 0) + scale[i]) && Number.isFinite(value)) cells[i] = value;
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
    const { firstStrike, firstCell, strikeCount } = slice;
    sums.fill(0, 0, strikeCount);
    errors.fill(0, 0, strikeCount);
    for (const leg of legs) addLeg(leg, place);
    writeSums(column.subarray(firstCell, firstCell + strikeCount), scale.subarray(firstStrike), share, unitOf(slice));
  });
}

async function writeSensitivities(priced: Priced, columns: Record<string, Float64Array>): Promise<void> {
  for (const name of new Set(priced.slices.flatMap(({ model }) => model.given))) {
    // A large parameter's derivative is wanted to that many more digits. At the top of its range, it can only fall.
    const speedOf = ({ type, values }: PreparedModel): number =>
      Math.max(1, Math.abs(values[name])) * (values[name] === type.definition.parameters[name].atMost ? -1 : 1);
    const directionOf = (model: PreparedModel): Direction | undefined =>
      model.given.includes(name) ? { parameters: { [name]: speedOf(model) } } : undefined;
    columns[name] ??= emptyColumn(priced.into.traits.length);
    combine(priced, columns[name], [await alongDirection(priced, directionOf, 1)], ({ model }) => speedOf(model));
  }
}

/** Time passing shortens the maturity, which moves the discount, the forward and the exponent. */
async function writeTheta(priced: Priced, theta: Float64Array, slope: Transform, mayCancel: boolean): Promise<void> {
  const ageing = await alongDirection(priced, () => ({ maturity: 1 }), -1, mayCancel);
  const carrying = mix(
    priced,
    slope,
    ({ rate }) => rate,
    ({ rate, dividendYield }) => dividendYield - rate,
  );
  combine(priced, theta, [ageing, ...carrying], one);
}

export async function writeGreeks(priced: Priced): Promise<void> {
  const { delta, gamma, vega, theta, rho, sensitivities } = priced.into;
  if (delta || theta || rho) {
    const slope = await slopeOf(priced);
    if (delta) combine(priced, delta, mix(priced, slope, zero, one), ({ horizon }) => horizon.spot);
    if (rho) combine(priced, rho, mix(priced, slope, minusMaturity, maturityOf), one);
    if (theta) {
      await writeTheta(priced, theta, slope, false);
      const missed = { ...priced, slices: priced.slices.filter((slice) => hasNull(theta, slice)) };
      await writeTheta(missed, theta, await slopeOf(missed, true), true);
    }
  }
  if (gamma) combine(priced, gamma, [await curvatureOf(priced)], ({ horizon }) => horizon.spot ** 2, GAMMA_ALLOWANCE);
  if (vega) combine(priced, vega, [await alongDirection(priced, vegaDirection, 1)], one);
  if (sensitivities) await writeSensitivities(priced, sensitivities);
}
