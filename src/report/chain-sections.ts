// What there is to say of a chain.

import { type Chain, smilesOf, twoSidedMid } from "../chains/chain.js";
import { extent, rounded } from "../tables/values.js";
import type { Section } from "./sections.js";
import { daysOf, droppedSection, EXPIRY_HEADINGS, expiryCells, facts } from "./sections.js";

function dividendSection(dividends: Chain["dividends"] = []): Section[] {
  const rows = dividends.map(({ time, amount }) => [daysOf({ maturity: time }), String(rounded(amount))]);
  return rows.length > 0 ? [{ title: "Cash dividends", headings: ["days", "amount"], textColumns: [], rows }] : [];
}

export function chainSections({ spot, quoteDate, underlying, exercise, dividends, quotes, dropped }: Chain): Section[] {
  const rows = smilesOf(quotes).map((smile) => {
    const range = extent(smile.map(({ strike }) => strike))
      .map((end) => rounded(end))
      .join(" to ");
    return [...expiryCells(smile[0]), String(smile.length), String(smile.filter(twoSidedMid).length), range];
  });
  return [
    facts("Chain", {
      underlying,
      "quote date": quoteDate,
      spot: String(rounded(spot, 7)),
      exercise,
      options: String(quotes.length),
    }),
    { title: "Expiries", headings: [...EXPIRY_HEADINGS, "options", "two-sided", "strikes"], textColumns: [0, 6], rows },
    ...dividendSection(dividends),
    ...droppedSection(dropped),
  ];
}
