import { extname } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import type { Format } from "../../io/result-formats.js";
import { OUTPUTS, type OutputName } from "../../outputs/columns.js";
import { METHODS, type PriceOptions, parseOptions } from "../../scheduler/options.js";
import { pairOf } from "./settings.js";

export const VERIFY_FORMATS: readonly Format[] = ["table", "json"];

export interface OutputFlags {
  format?: Format;
  out?: string;
}

export interface PricingFlags extends OutputFlags {
  tolerance?: number;
  method?: PriceOptions["method"];
  outputs?: OutputName[];
}

export function toNumber(text: string): number {
  if (text.trim() === "" || Number.isNaN(Number(text)))
    throw new InvalidArgumentError("It must be a number, such as 1e-6.");
  return Number(text);
}

export function toList(text: string): string[] {
  return text.split(",").map((name) => name.trim());
}

function toMethod(text: string): unknown {
  const [name, ...pairs] = toList(text);
  return pairs.length === 0 ? name : { ...Object.fromEntries(pairs.map((pair) => pairOf(pair, "--method"))), name };
}

export function backendOption(): Option {
  return new Option("--backend <name>", "where to compute").choices(["auto", "gpu", "cpu"]).default("auto");
}

/** The library checks the values, so that its messages are the only ones. */
export function pricingOptions(): Option[] {
  return [
    new Option(
      "--tolerance <fraction>",
      "largest error over the contract's scale, 1e-12 to 1e-2 (default: 1e-6; 1e-5 for Americans, cash dividends and local-levy; 1e-4 for baskets, and exotics under heston and bates)",
    ).argParser(toNumber),
    new Option("--method <name>", `${METHODS.join(", ")} (default: auto); cos,N=128,L=8 fixes a grid`).argParser(
      toMethod,
    ),
    new Option("--outputs <a,b>", `any of ${OUTPUTS.join(", ")}`).argParser(toList),
  ];
}

export function outputOptions(formats: readonly Format[]): Option[] {
  return [
    new Option("--format <format>", "by default a table, or what --out's extension says").choices(formats),
    new Option("--out <file>", "write here instead of to standard output"),
  ];
}

export function priceOptionsOf({ tolerance, method, outputs }: PricingFlags): PriceOptions {
  return { tolerance, method, outputs };
}

/** A CDS has its par spread unasked. */
export function outputColumns(options: PriceOptions, hasSpreads: boolean): string[] {
  return [...(hasSpreads ? ["parSpread"] : []), ...parseOptions(options).outputs];
}

export function formatByExtension(path: string, formats: readonly Format[]): Format | undefined {
  return formats.find((name) => `.${name}` === extname(path).toLowerCase());
}

export function formatOf({ format, out = "" }: OutputFlags, formats: readonly Format[]): Format {
  return format ?? formatByExtension(out, formats) ?? "table";
}
