import type { BackendName } from "../backends/backend.js";
import { rounded } from "../tables/values.js";

export const BACKEND_NAMES: Record<BackendName, string> = { gpu: "WebGPU", webgl: "WebGL", cpu: "CPU" };

export const count = (value: number): string => value.toLocaleString("en");

export function rate(prices: number, milliseconds: number): string {
  // A browser may round a short time to 0.
  const perSecond = (1000 * prices) / Math.max(milliseconds, 0.1);
  return perSecond.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function duration(milliseconds: number): string {
  return milliseconds < 999.5 ? `${rounded(milliseconds, 3)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

const MOST_DECIMALS = 12;

/** To the first digit that its error may change. */
export function withinError(value: number, error: number): string {
  if (error === 0) return String(rounded(value, 15));
  const lastPlace = Math.floor(Math.log10(error));
  const decimals = Math.max(-lastPlace, 0);
  // Adding 0 takes the sign off a value that rounds to nothing.
  if (decimals <= MOST_DECIMALS) return (Number(value.toFixed(decimals)) + 0).toFixed(decimals);
  const digits = Math.floor(Math.log10(Math.abs(value))) - lastPlace;
  return digits < 0 ? "0" : value.toExponential(Math.min(digits, 16));
}

/** Typed text as a number if it is one. Anything else is left for the library to refuse in its own words. */
export function typed(text: string): number | string | undefined {
  if (text.trim() === "") return undefined;
  return /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : text;
}
