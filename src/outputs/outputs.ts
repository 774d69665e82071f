import { paymentAtExpiry } from "../methods/expiry.js";
import type { Slice } from "../methods/slice.js";
import { vegaDirection } from "../models/model.js";
import { emptyColumn, TRAITS } from "./columns.js";
import { writeGreeks } from "./greeks.js";
import { writeImpliedVols } from "./implied-vols.js";
import type { Priced } from "./priced.js";

/** A payoff depends on the spot alone, and has no derivative at its strike. */
function writePayoffGreeks(slice: Slice, { prices, into }: Priced): void {
  const { model, horizon, firstStrike, strikeCount, firstCell } = slice;
  const { delta, gamma, vega, rho, sensitivities } = into;
  const unmoved = [rho, vegaDirection(model) && vega];
  for (const name of model.given) {
    if (sensitivities) sensitivities[name] ??= emptyColumn(into.traits.length);
    unmoved.push(sensitivities?.[name]);
  }
  for (const column of unmoved) column?.fill(0, firstCell, firstCell + strikeCount);
  const { options, cash } = paymentAtExpiry(slice);
  for (let i = 0; i < strikeCount; i++) {
    const moneyness = Math.sign(horizon.spot - prices.strikes.strike[firstStrike + i]);
    if (moneyness === 0 && options > 0) continue;
    if (delta) delta[firstCell + i] = prices.order === 0 && prices.cells.price[firstCell + i] > cash ? moneyness : 0;
    if (gamma) gamma[firstCell + i] = 0;
  }
}

/** Fills the columns of every output that was asked for. */
export async function writeOutputs(priced: Priced): Promise<void> {
  for (const slice of priced.slices) {
    const { model, horizon, firstCell, strikeCount } = slice;
    let traits = priced.prices.order === 1 ? TRAITS.digital : 0;
    if (!vegaDirection(model)) traits |= TRAITS.noVolatility;
    if (horizon.maturity === 0) {
      traits |= TRAITS.expired;
      writePayoffGreeks(slice, priced);
    }
    priced.into.traits.fill(traits, firstCell, firstCell + strikeCount);
  }
  const live = { ...priced, slices: priced.slices.filter(({ horizon }) => horizon.maturity > 0) };
  if (priced.into.impliedVol && priced.prices.order === 0) await writeImpliedVols(live, priced.into.impliedVol);
  await writeGreeks(live);
}
