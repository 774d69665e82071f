import { putOf, type SpotOrder, type Stencil } from "../../methods/induction/goal.js";
import type { Quantity } from "../../methods/ledger.js";
import type { Slice } from "../../methods/slice.js";
import { hasVariance } from "../../models/catalogue.js";
import { ALLOWANCE, GAMMA_ALLOWANCE } from "../allowances.js";
import { emptyColumn, hasNull, TRAITS } from "../columns.js";
import { type Bump, parameterBump, rateBump, shareFor, timeBump, varianceBump } from "./bumps.js";
import { type Measured, measure, type PricedInduction } from "./priced.js";

/** An allowance goes by the true size, of which only this share is counted on. */
const SIZE_SHARE = 0.8;
/** The step of a tolerance this many times as loose is ten times as long. */
const LONG_STEP = 100;

function quantityOf({ tolerance, prices }: PricedInduction, allowance: number): Quantity {
  const absolute = Math.min(allowance * tolerance, 0.1);
  return { order: prices.order, derived: true, tolerance: () => absolute, ownShare: SIZE_SHARE * absolute };
}

/** Writes each value that converged, over its slice's unit. Where the price is the payoff, so are its Greeks. */
function write(
  { into }: PricedInduction,
  column: Float64Array,
  { ledgers, pairs }: Measured,
  index: number,
  unitOf: (slice: Slice) => number,
  ofPayoff = (_slice: Slice): number => 0,
): void {
  const ledger = ledgers[index];
  for (const [slice, standIn] of pairs) {
    const unit = unitOf(slice);
    for (let i = 0; i < slice.strikeCount; i++) {
      if (ledger.isOpen(standIn.firstCell + i)) continue;
      const value = ledger.cells.price[standIn.firstCell + i];
      const allowed = ledger.quantity.tolerance(slice.horizon) * ledger.scaleOf(slice, i);
      const isPayoffs =
        into.traits[slice.firstCell + i] & TRAITS.exercised &&
        Math.abs(value - unit * ofPayoff(slice)) + ledger.errorOf(standIn, i) < allowed;
      column[slice.firstCell + i] = isPayoffs ? ofPayoff(slice) : value / unit;
    }
  }
}

async function writeSpotGreeks(priced: PricedInduction): Promise<void> {
  const { delta, gamma } = priced.into;
  const wanted: [SpotOrder, Quantity][] = [];
  if (delta) wanted.push([1, quantityOf(priced, ALLOWANCE)]);
  if (gamma) wanted.push([2, quantityOf(priced, GAMMA_ALLOWANCE)]);
  if (wanted.length === 0) return;
  const measured = await measure(priced, wanted);
  if (delta)
    write(
      priced,
      delta,
      measured,
      0,
      ({ horizon }) => horizon.spot,
      ({ dated }) => (dated?.isCall ? 1 : -1),
    );
  if (gamma) write(priced, gamma, measured, wanted.length - 1, ({ horizon }) => horizon.spot ** 2);
}

async function writeBumped(
  priced: PricedInduction,
  column: Float64Array,
  stencilOf: (slice: Slice) => Stencil,
  unitOf = (_slice: Slice): number => 1,
): Promise<void> {
  write(priced, column, await measure(priced, [[0, quantityOf(priced, ALLOWANCE)]], stencilOf), 0, unitOf);
}

/** For the slices whose model has a bump. */
function writeModelBumped(
  priced: PricedInduction,
  column: Float64Array,
  bumpOf: (slice: Slice) => Bump | undefined,
  unitOf?: (slice: Slice) => number,
): Promise<void> {
  const bumps = new Map(priced.slices.map((slice) => [slice.model, bumpOf(slice)]));
  const slices = priced.slices.filter((slice) => bumps.get(slice.model));
  return writeBumped(
    { ...priced, slices },
    column,
    (slice) => bumps.get(slice.model)?.(putOf(slice)) as Stencil,
    unitOf,
  );
}

/** A large parameter's derivative is wanted to that many more digits. */
function writeSensitivity(priced: PricedInduction, column: Float64Array, name: string): Promise<void> {
  const unitOf = ({ model }: Slice): number => Math.max(1, Math.abs(model.values[name]));
  const bumpOf = (slice: Slice): Bump | undefined =>
    slice.model.given.includes(name) ? parameterBump(slice, name, unitOf(slice), priced.tolerance) : undefined;
  return writeModelBumped(priced, column, bumpOf, unitOf);
}

async function writeSensitivities(priced: PricedInduction, columns: Record<string, Float64Array>): Promise<void> {
  for (const name of new Set(priced.slices.flatMap(({ model }) => model.given))) {
    columns[name] ??= emptyColumn(priced.into.traits.length);
    await writeSensitivity(priced, columns[name], name);
  }
}

/** A Lévy model's vega is its sensitivity to sigma. */
async function writeVega(priced: PricedInduction, vega: Float64Array): Promise<void> {
  if (priced.slices.some(({ model }) => hasVariance(model.type.definition.type))) {
    return writeModelBumped(priced, vega, ({ model }) => varianceBump(model, priced.tolerance));
  }
  const known = priced.into.sensitivities?.sigma;
  if (!known) return writeSensitivity(priced, vega, "sigma");
  for (const { firstCell, strikeCount } of priced.slices)
    vega.set(known.subarray(firstCell, firstCell + strikeCount), firstCell);
}

/** A barrier's first date, or a dividend, is often a day away, and rounding swamps a short step of that. So a long one is tried first. */
async function writeTheta(priced: PricedInduction, theta: Float64Array): Promise<void> {
  const { tolerance } = priced;
  const { barrier, drops } = priced.slices[0]?.dated ?? {};
  const triesLong = (barrier || drops) && shareFor(LONG_STEP * tolerance) > shareFor(tolerance);
  for (const loosened of triesLong ? [LONG_STEP * tolerance, tolerance] : [tolerance]) {
    const slices = priced.slices.filter((slice) => hasNull(theta, slice));
    await writeBumped({ ...priced, slices }, theta, (slice) => timeBump(putOf(slice), loosened));
  }
}

export async function writeInductionGreeks(priced: PricedInduction): Promise<void> {
  const { slices, tolerance, into } = priced;
  const { vega, theta, rho, sensitivities } = into;
  const longest = slices.reduce((most, { horizon }) => Math.max(most, horizon.maturity), 0);
  await writeSpotGreeks(priced);
  if (theta) await writeTheta(priced, theta);
  if (rho) await writeBumped(priced, rho, (slice) => rateBump(putOf(slice), longest, tolerance));
  if (sensitivities) await writeSensitivities(priced, sensitivities);
  if (vega) await writeVega(priced, vega);
}
