import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { adapterLabel } from "../../backends/gpu/adapter.js";
import { differencesSection, verdictOf } from "../../io/verify-format.js";
import { BACKEND_NAMES } from "../format.js";
import { Copyable } from "../parts/actions.js";
import { Field, NoteLine } from "../parts/field.js";
import { Table } from "../parts/table.js";
import { TaskStatus } from "../parts/task-status.js";
import { useTask } from "../use-task.js";
import type { Workload } from "../worker/benchmark.js";
import type { GpuChoice } from "../worker/verify.js";
import { agrees, benchmarkSection, bugReportOf, type Findings } from "./findings.js";

const DEVICES = { auto: "automatic", gpu: BACKEND_NAMES.gpu, webgl: BACKEND_NAMES.webgl };
const SUITES = { full: "full", quick: "quick: cos at 1e-4" };

function Results({ findings }: { findings: Findings }): JSX.Element {
  const { backend, adapter, report, timings } = findings;
  return (
    <div class="card report">
      <h2 class="title">
        {BACKEND_NAMES[backend]} <span class="quiet">on {adapterLabel(adapter)}</span>
      </h2>
      {report && (
        <p role="status" class={report.passed ? "verdict" : "verdict bad"}>
          {[verdictOf(report), ...report.failures].join(" ")}
        </p>
      )}
      {!timings.every(agrees) && <p class="verdict bad">The benchmark's prices differ from the CPU's.</p>}
      {timings.length > 0 && (
        <>
          <Table {...benchmarkSection(findings)} />
          <p class="quiet">
            Medians of whole calls at 1e-6, after compiling; the CPU has one core. A price is missed if it is flagged,
            or left to the CPU.
          </p>
        </>
      )}
      {report && <Table {...differencesSection(report)} />}
    </div>
  );
}

export function VerifyView(): JSX.Element {
  const [choice, setChoice] = useState("auto");
  const [suite, setSuite] = useState("full");
  const [findings, setFindings] = useState<Findings>();
  const task = useTask();

  const start = (): void =>
    task.start(async (run, announce) => {
      setFindings(undefined);
      announce("Starting the GPU");
      const device = await run("findDevice", choice as GpuChoice | "auto");
      const { backend } = device;
      const isQuick = suite === "quick";
      let found: Findings = { ...device, isQuick, timings: [], isComplete: false };
      const add = (more: Partial<Findings>): void => {
        found = { ...found, ...more };
        setFindings(found);
      };
      add({});
      add({ report: await run("verify", { backend, isQuick }, announce("Comparing with the CPU")) });
      const workloads: Workload[] = isQuick || backend === "webgl" ? ["european"] : ["european", "bermudan", "barrier"];
      for (const workload of workloads) {
        announce(`Timing ${workload}`);
        add({ timings: [...found.timings, await run("benchmark", { backend, workload })] });
      }
      add({ isComplete: true });
    });

  const note = task.error === undefined ? undefined : { message: task.error, isError: true };
  return (
    <>
      <div class="controls card">
        <fieldset>
          <legend>Check this GPU</legend>
          <Field
            name="device"
            label="device"
            choices={DEVICES}
            value={choice}
            note={findings ? undefined : note}
            onChange={setChoice}
          />
          <Field name="suite" label="suite" choices={SUITES} value={suite} onChange={setSuite} />
          <p class="actions">
            <button type="button" class="main" onClick={start}>
              Run the suite and the benchmark
            </button>
          </p>
          <p class="quiet">
            Each trade is priced on the GPU, and again on the CPU in 64 bits, more tightly and by another method. The
            two must agree within their error estimates. Most of the time goes on compiling: some minutes on a software
            adapter.
          </p>
        </fieldset>
      </div>
      <div class="results">
        {findings ? <Results findings={findings} /> : <p class="card quiet">Nothing has been run yet.</p>}
        {findings && <NoteLine note={note} />}
        {findings && !task.status && (
          <div class="card">
            <h2>For a bug report</h2>
            <Copyable label="result" text={bugReportOf(findings, task.error)} />
          </div>
        )}
        <TaskStatus task={task} />
      </div>
    </>
  );
}
