// What the view Verify has found, as tables and as text for a bug report.

import { adapterLabel } from "../../backends/gpu/adapter.js";
import { alignedLines } from "../../io/table.js";
import { verifyLines } from "../../io/verify-format.js";
import type { Section } from "../../report/sections.js";
import type { VerifyReport } from "../../verify/verify.js";
import { BACKEND_NAMES, count, duration, rate } from "../format.js";
import type { Timing } from "../worker/benchmark.js";
import type { Device } from "../worker/verify.js";

export interface Findings extends Device {
  isQuick: boolean;
  report?: VerifyReport;
  timings: Timing[];
  isComplete: boolean;
}

export const agrees = ({ disagreement }: Timing): boolean => disagreement <= 1;

export function benchmarkSection({ backend, timings }: Findings): Required<Section> {
  const name = BACKEND_NAMES[backend];
  const rows = timings.map((timing) => {
    const { workload, prices, runs, gpuMilliseconds, cpuMilliseconds, disagreement, missed } = timing;
    return [
      workload,
      count(prices),
      duration(gpuMilliseconds),
      rate(prices, gpuMilliseconds),
      duration(cpuMilliseconds),
      `${(cpuMilliseconds / gpuMilliseconds).toPrecision(2)}×`,
      String(runs),
      count(missed),
      `${disagreement.toFixed(2)} ${agrees(timing) ? "ok" : "DIFFERS"}`,
    ];
  });
  const headings = ["workload", "prices", name, "a second", "CPU", "speed-up", "runs", "missed", "gap / estimates"];
  return { title: "Benchmark", headings, textColumns: [0], rows };
}

export function bugReportOf(findings: Findings, error: string | undefined): string {
  const { backend, adapter, isQuick, report, timings, isComplete } = findings;
  return [
    `strikewave ${VERSION}, the ${isQuick ? "quick" : "full"} suite on ${BACKEND_NAMES[backend]}\n`,
    `Browser: ${navigator.userAgent}\n`,
    `Cores: ${navigator.hardwareConcurrency}\n`,
    `Vendor: ${adapter.vendor || "not given"}\n`,
    ...(report ? verifyLines(report) : [`Adapter: ${adapterLabel(adapter)}\n`]),
    ...(timings.length > 0 ? ["\n", ...alignedLines(benchmarkSection(findings))] : []),
    ...(isComplete ? [] : [`\n${error ?? "Not finished."}\n`]),
  ].join("");
}
