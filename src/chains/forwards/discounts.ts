import { accrued } from "../../market/curve.js";
import { defined, rounded } from "../../tables/values.js";
import { type Entry, type Reading, type Slice, warn } from "../entry.js";
import { typical } from "../row-market.js";
import type { Pair, ParityLine } from "./parity.js";
import { slopeRate, smoothRates } from "./rates.js";

/** What the quotes and the file say of the market. The lists have an item for each slice. */
export interface Evidence {
  pairs: Pair[][];
  lines: (ParityLine | undefined)[];
  /** From the file, apart from a spot that is an option. */
  stated: Entry["market"];
  inCoin: boolean;
  american: boolean;
  /** Whether early-exercise premiums are still in the lines. */
  isSteepened: boolean;
}

/** What a slope that says little is drawn towards. */
const USUAL_RATE = 0.03;
/** A rate from parity with a larger error is worth a warning. */
const POOR_RATE = 0.02;

function statedAccrual({ entries, maturity }: Slice, stated: Entry["market"]): number | undefined {
  const [discount, rate] = [typical(entries, "discount"), typical(entries, "rate") ?? stated.rate];
  if (discount && discount < 2) return -Math.log(discount);
  return rate === undefined ? undefined : rate * maturity;
}

/** Each slice's discount: from the option, or parity's slopes, or the file's rate. */
export function discountsOf(
  slices: readonly Slice[],
  { lines, stated, inCoin, american, isSteepened }: Evidence,
  reading: Reading,
): number[] {
  const { rate } = reading.options;
  if (rate !== undefined) return slices.map(({ maturity }) => Math.exp(-accrued(rate, maturity)));
  const maturities = slices.map(({ maturity }) => maturity);
  const accruals = slices.map((slice) => statedAccrual(slice, stated));
  // In coin the slope is the forward's reciprocal, and says nothing of rates.
  const slopes = lines.map((line, index) => (line && !inCoin ? slopeRate(line, maturities[index]) : undefined));
  const hasSlopes = slopes.some(Boolean);
  const statedRate = defined(accruals.map((accrual, index) => accrual && accrual / maturities[index])).at(0);
  const rates = smoothRates(maturities, slopes, statedRate ?? (hasSlopes ? USUAL_RATE : 0));
  return rates.map(({ maturity, rate, error }, index) => {
    const accrual = accruals[index];
    if (accrual !== undefined && (!hasSlopes || american || error > POOR_RATE)) return Math.exp(-accrual);
    if (!hasSlopes)
      warn(reading, "assumed-rate", `Nothing gives a rate, so ${rounded(rate)} is assumed. --rate sets it.`);
    else if (error > POOR_RATE)
      warn(
        reading,
        "assumed-rate",
        `Parity hardly shows the rate, which is drawn towards ${rounded(statedRate ?? USUAL_RATE)}. --rate sets it.`,
      );
    // Early exercise steepens the line, which reads as a lower rate.
    return Math.exp(-(isSteepened ? Math.max(rate, 0) : rate) * maturity);
  });
}
