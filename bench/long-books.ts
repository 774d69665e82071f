// Times the command on a CSV book and on one ten times as long. docs/performance.md has the method.

import { spawnSync } from "node:child_process";
import { createReadStream, mkdtempSync, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse";
import { createPricer, type Trade } from "strikewave";
import { ROOT } from "../scripts/project.mjs";
import { type TableColumn, tableLines } from "../src/io/table.js";
import { between, heston, listOf, MARKET, PUT } from "../src/verify/workloads.js";
import { SAMPLES } from "./draws.js";

const SIZES = [100_000, 1_000_000];
const [TOLERANCE, MOST_MEGABYTES] = [1e-6, 1000];
const HEADER = "id,desk,model,v0,kappa,theta,xi,rho,spot,rate,dividendYield,contract,right,strike,maturity";
const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";
const HEADINGS = ["back end", "rows", "s", "× the first", "peak MB", "on the GPU", "complete", "sampled error"];

/** Every row has its own model, so none shares any work. */
function* bookText(size: number): Generator<string> {
  const rowOf = (id: number): unknown[] => [
    id,
    "index",
    ...[heston(), MARKET, PUT].flatMap(Object.values),
    between(60, 160),
    between(0.1, 3),
  ];
  yield `${HEADER}\n`;
  for (let first = 0; first < size; first += 1000) yield listOf(1000, (at) => `${rowOf(first + at)}\n`).join("");
}

function tradeOf(row: Record<string, string>): Trade {
  const [v0, kappa, theta, xi, rho] = [row.v0, row.kappa, row.input_theta, row.xi, row.input_rho].map(Number);
  const contract = { ...PUT, strike: Number(row.strike), maturity: Number(row.maturity) };
  return { model: { type: "heston", v0, kappa, theta, xi, rho }, market: MARKET, contract };
}

async function checked(path: string, size: number): Promise<{ onGpu: number; complete: boolean; error: number }> {
  const sample: Record<string, string>[] = [];
  let [count, good, onGpu] = [0, 0, 0];
  for await (const row of createReadStream(path).pipe(parse({ columns: true }))) {
    if (row.id === String(count) && row.converged === "true") good++;
    if (row.backend === "gpu") onGpu++;
    if (count++ % (size / SAMPLES) === 0) sample.push(row);
  }
  const pricer = await createPricer({ backend: "cpu" });
  const exact = await pricer.price(sample.map(tradeOf), { method: "sinh", tolerance: 1e-11 });
  const errors = exact.map((result, at) =>
    result.error ? Infinity : Math.abs(result.price - Number(sample[at].price)),
  );
  return { onGpu, complete: good === size && count === size, error: Math.max(...errors) / MARKET.spot };
}

const folder = mkdtempSync(join(tmpdir(), "strikewave-bench-"));
const [bookOf, out] = [(size: number): string => join(folder, `${size}.csv`), join(folder, "prices.csv")];
const rows: string[][] = [];
try {
  for (const size of SIZES) await writeFile(bookOf(size), bookText(size));
  for (const backend of ["gpu", "cpu", "auto"]) {
    const times: number[] = [];
    for (const size of SIZES) {
      const command = [join(ROOT, "dist/cli/main.js"), "price", bookOf(size), "--backend", backend, "--out", out];
      const start = performance.now();
      const run = spawnSync(process.execPath, ["--import", REPORT_PEAK, ...command], { encoding: "utf8" });
      const [seconds, megabytes] = [(performance.now() - start) / 1e3, (Number(run.stdout) * 1024) / 1e6];
      if (run.status !== 0) throw new Error(`${size} rows on ${backend} failed:\n${run.stderr}`);
      times.push(seconds);
      const { onGpu, complete, error } = await checked(out, size);
      const figures = [seconds.toFixed(1), (seconds / times[0]).toFixed(1), megabytes.toFixed(0), String(onGpu)];
      rows.push([backend, String(size), ...figures, complete ? "yes" : "NO", error.toExponential(1)]);
      if (!(complete && error <= TOLERANCE && megabytes < MOST_MEGABYTES)) process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
  const columns = HEADINGS.map((name): TableColumn => ({ name, align: "right" }));
  process.stdout.write([...tableLines(columns, () => rows)].join(""));
}
