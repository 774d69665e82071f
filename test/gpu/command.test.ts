import { expect, test } from "vitest";
import { onBackend } from "../support/backend.js";
import { node, strikewave, useFiles } from "../support/command.js";
import { HESTON, trade } from "../support/trades.js";

onBackend("the command, with an adapter", () => {
  const file = useFiles();

  test("prices on the GPU, says nothing on standard error, and exits by itself", () => {
    const args = ["price", "examples/book.json", "--backend", "gpu", "--format", "json"];
    const { status, stdout, stderr } = strikewave(args, { env: { XDG_RUNTIME_DIR: undefined } });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(JSON.parse(stdout).map(({ backend }) => backend)).toEqual(["gpu", "gpu", "gpu"]);
  });

  test("a program that never disposes of its pricer exits too, and keeps its standard error", () => {
    const program = `const pricer = await (await import("strikewave")).createPricer({ backend: "gpu" });
      console.error((await pricer.price([${JSON.stringify(trade())}]))[0].backend);`;
    expect(node(["--input-type=module", "--eval", program])).toMatchObject({ status: 0, stderr: "gpu\n" });
  });

  test("verify prints the worst difference beside what is allowed", () => {
    const { status, stdout } = strikewave(["verify", "examples/grid.json"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^heston +european +\d\.\de-\d +\d\.\de-\d +ok/m);
    expect(stdout).toContain("Passed: 18 compared, 0 skipped.");
  });

  test("verify exits 1 when a kernel is wrong", () => {
    const sabotage = `import { globals } from "${import.meta.resolve("webgpu")}";
      const { prototype } = globals.GPUDevice, { createShaderModule } = prototype;
      prototype.createShaderModule = function ({ code, label }) {
        return createShaderModule.call(this, { label, code: code.replace("1.0 / 120", "1.0 / 100").replace("1.0 / 24", "1.0 / 20") });
      };`;
    const env = { NODE_OPTIONS: `--import ${file("sabotage.mjs", sabotage)}` };
    const { status, stdout } = strikewave(["verify", "examples/grid.json"], { env });
    expect(status).toBe(1);
    expect(stdout).toContain("The GPU and the CPU disagree on heston european.");
  });

  test("verify exits 1 on a skipped trade, unless skips are allowed", () => {
    const args = ["verify", file("book.json", [trade(), trade({ ...HESTON, rho: 3 })]), "--format", "json"];
    const { status, stdout } = strikewave(args);
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      passed: false,
      compared: 1,
      skipped: 1,
      adapter: {},
      worst: [{ model: "heston" }],
    });
    expect(strikewave([...args, "--allow-skips"]).status).toBe(0);
  });

  test("doctor names the adapter and its limits", () => {
    const { status, stdout, stderr } = strikewave(["doctor"]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(stdout).toMatch(
      /GPU back end: works\s+Double-float: works\s+Adapter: .+\s+maxStorageBufferBindingSize +\d+/,
    );
  });
});
