import { adapterLabel } from "../backends/gpu/adapter.js";
import type { Section } from "../report/sections.js";
import type { VerifyReport } from "../verify/verify.js";
import { alignedLines } from "./table.js";

export function differencesSection({ worst }: VerifyReport): Required<Section> {
  const rows = worst.map(
    ({ model, contract, difference, allowed, id, index, output, method, precision, cpuMethod }) => [
      model,
      contract,
      difference.toExponential(1),
      allowed.toExponential(1),
      difference <= allowed ? "ok" : "DIFFERS",
      output,
      `${method} ${precision} against ${cpuMethod}`,
      String(id ?? `#${index + 1}`),
    ],
  );
  const headings = ["model", "contract", "worst difference", "allowed", "", "of", "by", "trade"];
  return { title: "Worst differences", headings, textColumns: [0, 1, 4, 5, 6, 7], rows };
}

export function verdictOf({ passed, compared, skipped }: VerifyReport): string {
  return `${passed ? "Passed" : "Failed"}: ${compared} compared, ${skipped} skipped.`;
}

export function* verifyLines(report: VerifyReport): Generator<string> {
  yield `Adapter: ${adapterLabel(report.adapter)}\n\n`;
  yield* alignedLines(differencesSection(report));
  yield "\n";
  for (const [how, count] of Object.entries(report.coverage).sort()) yield `${String(count).padStart(7)}  ${how}\n`;
  yield `\n${verdictOf(report)}\n`;
  for (const failure of report.failures) yield `${failure}\n`;
}
