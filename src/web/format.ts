import type { BackendName } from "../backends/backend.js";

export const BACKEND_NAMES: Record<BackendName, string> = { gpu: "WebGPU", webgl: "WebGL", cpu: "CPU" };

export const count = (value: number): string => value.toLocaleString("en");

export function rate(prices: number, milliseconds: number): string {
  // A browser may round a short time to 0.
  const perSecond = (1000 * prices) / Math.max(milliseconds, 0.1);
  return perSecond.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function duration(milliseconds: number): string {
  return milliseconds < 999.5 ? `${Number(milliseconds.toPrecision(3))} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

/** To the first digit that its error may change. */
export function withinError(value: number, error: number): string {
  return value.toFixed(Math.min(Math.max(-Math.floor(Math.log10(error)), 0), 12));
}

/** Typed text as a number if it is one. Anything else is left for the library to refuse in its own words. */
export function typed(text: string): number | string | undefined {
  if (text.trim() === "") return undefined;
  return /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : text;
}
