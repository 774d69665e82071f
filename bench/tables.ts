// Prints what the benchmark found.

import { type TableColumn, tableLines } from "../src/io/table.js";
import type { Measurement } from "./measure.js";
import { MOST_OF_HOST, type Rivals, TARGETS } from "./rivals.js";

export interface Row {
  workload: string;
  backend: string;
  rivals: Rivals;
  measured: Measurement;
  /** At ten times the size. */
  larger?: Measurement;
}

/** The first two columns are words. */
export function printTable(title: string, headings: string[], rows: string[][]): void {
  const columns = headings.map((name, index): TableColumn => ({ name, align: index < 2 ? "left" : "right" }));
  if (rows.length > 0) process.stdout.write(`\n${title}\n${[...tableLines(columns, () => rows)].join("")}`);
}

const whole = (value: number): string => value.toFixed(0);
const labelOf = (backend: string, { ran }: Measurement): string =>
  backend === "auto" && ran.length > 0 ? `auto (${ran.join(", ")})` : backend;
const secondsOf = ({ milliseconds, prices }: Measurement): number => milliseconds / 1e3 / prices;
const errorOf = ({ error }: Measurement): string => (error === 0 ? "-" : (error?.toExponential(1) ?? "NaN"));

function ratioOf({ rivals, measured }: Row, rival: keyof Rivals): number {
  return (rivals[rival] ?? NaN) / secondsOf(measured);
}

export function printSpeeds(rows: readonly Row[]): void {
  const headings = ["ms", "ns a price", "× numpy", "× QuantLib", "host ms", "waits", "cold ms", "peak MB", "complete"];
  const cellsOf = (row: Row): string[] => {
    const { workload, backend, measured } = row;
    const { milliseconds, hostMilliseconds, waits, coldMilliseconds, peakMegabytes, outputError } = measured;
    return [
      ...[workload, labelOf(backend, measured), whole(milliseconds), whole(secondsOf(measured) * 1e9)],
      ...[ratioOf(row, "numpy"), ratioOf(row, "QuantLib")].map((ratio) => (ratio ? ratio.toFixed(1) : "-")),
      ...(waits > 0 ? [whole(hostMilliseconds), String(waits)] : ["-", "-"]),
      ...[whole(coldMilliseconds), whole(peakMegabytes), measured.complete ? "yes" : "NO", errorOf(measured)],
      outputError === undefined ? "-" : (outputError?.toFixed(2) ?? "NaN"),
    ];
  };
  printTable("Speed", ["workload", "back end", ...headings, "sampled error", "outputs' error"], rows.map(cellsOf));
  for (const { workload, backend, measured } of rows) {
    if (!measured.separately) continue;
    const { calls, milliseconds, disagreement } = measured.separately;
    const speed = `${(milliseconds / measured.milliseconds).toFixed(1)} times as fast as ${calls} calls of price`;
    const gap = `${disagreement?.toFixed(2) ?? "NaN"} of their two estimates`;
    console.log(
      `${workload} on ${backend}: ${speed}, which took ${whole(milliseconds)} ms. Prices differ by at most ${gap}.`,
    );
  }
}

export function printGrowth(rows: readonly Row[]): void {
  const cells = rows.flatMap(({ workload, backend, measured, larger }) => {
    if (!larger) return [];
    const both = (name: "milliseconds" | "peakMegabytes"): string[] => [
      whole(larger[name]),
      (larger[name] / measured[name]).toFixed(1),
    ];
    return [
      [
        workload,
        labelOf(backend, larger),
        ...both("milliseconds"),
        ...both("peakMegabytes"),
        larger.complete ? "yes" : "NO",
        errorOf(larger),
      ],
    ];
  });
  const headings = ["workload", "back end", "ms", "× time", "peak MB", "× memory", "complete", "sampled error"];
  printTable("At ten times the size", headings, cells);
}

function targetsOf(row: Row): string[][] {
  const { workload, backend, measured } = row;
  const line = (aim: string, found: number, isMet: boolean): string[] => {
    const [figure, verdict] = Number.isNaN(found) ? ["-", "no baseline"] : [found.toFixed(1), isMet ? "met" : "SHORT"];
    return [workload, backend, aim, figure, verdict];
  };
  const lines = Object.entries(TARGETS[`${workload} ${backend}`] ?? {}).map(([rival, least]) => {
    const ratio = ratioOf(row, rival as keyof Rivals);
    return line(`${least} × ${rival}`, ratio, ratio >= least);
  });
  if (workload !== "european" || backend !== "gpu") return lines;
  const [{ hostMilliseconds, waits }, most] = [measured, MOST_OF_HOST];
  return [
    ...lines,
    line(`host ≤ ${most.milliseconds} ms`, hostMilliseconds, hostMilliseconds <= most.milliseconds),
    line(`waits ≤ ${most.waits}`, waits, waits <= most.waits),
  ];
}

export function printTargets(rows: readonly Row[]): void {
  printTable("Targets", ["workload", "back end", "target", "found", "verdict"], rows.flatMap(targetsOf));
}
