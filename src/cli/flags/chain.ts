import { Option } from "commander";
import type { ChainOptions } from "../../chains/read-chain.js";
import { toNumber } from "./common.js";

export interface ChainFlags extends Omit<ChainOptions, "name" | "market"> {
  market?: string;
}

export function chainOptions(): Option[] {
  const options = [
    new Option("--spot <price>", "the underlying's price").argParser(toNumber),
    new Option("--date <YYYY-MM-DD>", "the quote date, or which one of several"),
    new Option("--expiry <YYYY-MM-DD>", "the expiry, or which one of several"),
    new Option("--rate <decimal>", "a flat rate, continuously compounded (default: from parity)").argParser(toNumber),
    new Option("--dividend-yield <decimal>", "a flat yield, where parity gives no forward").argParser(toNumber),
    new Option("--market <file>", "JSON with any of spot, rate, dividendYield and dividends, or an earlier fit"),
    new Option("--underlying <name>", "which one of several"),
    new Option("--exercise <style>", "european, or american to take out the early-exercise premiums"),
    new Option("--date-order <order>", "dmy or mdy, for dates such as 03/04/2025"),
    new Option("--decimal <mark>", "point or comma, for numbers such as 1,234"),
    new Option("--sheet <name>", "which of a workbook's sheets"),
    new Option("--vol-unit <unit>", "decimal or percent, for vols with no sign"),
    new Option("--time-unit <unit>", "days, months or years, for times that are bare numbers"),
    new Option("--strike-unit <unit>", "amount or moneyness, for strikes near 1 or 100"),
  ];
  return options.map((option) => option.helpGroup("For a chain, where the file does not say:"));
}

/** The chain flags among a command's. */
export function chainFlagsIn(flags: object): ChainFlags {
  const names = chainOptions().map((option) => option.attributeName());
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
}
