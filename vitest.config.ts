import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import type { FoundAdapter } from "./scripts/adapters.js";

// scripts/test.ts finds the adapters. Run directly, Vitest uses whatever the environment gives.
const adapters: FoundAdapter[] = JSON.parse(process.env.STRIKEWAVE_TEST_ADAPTERS ?? '[{ "label": "system" }]');
const SHARED_SUITE = "test/pricing/*.test.ts";

function project(name: string, include: string[], env: Record<string, string>) {
  return { extends: true as const, test: { name, include, env } };
}

function gpuProject(label: string, environment?: Record<string, string>) {
  const env = { ...environment, TEST_BACKEND: "gpu", TEST_ADAPTER: label };
  return project(`gpu:${label}`, [SHARED_SUITE, "test/gpu/*.test.ts"], env);
}

export default defineConfig({
  resolve: {
    alias: {
      "#threads": fileURLToPath(new URL("src/backends/cpu/threads/threads-node.ts", import.meta.url)),
      "#webgpu": fileURLToPath(new URL("src/backends/gpu/platform/webgpu-node.ts", import.meta.url)),
    },
  },
  test: {
    // Dawn is not safe in worker threads.
    pool: "forks",
    // Files share a worker's pricers, since compiling kernels takes longer than running them.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 240_000,
    hookTimeout: 60_000,
    projects: [
      project("cpu", [SHARED_SUITE, "test/host/*.test.ts"], { TEST_BACKEND: "cpu" }),
      project("browser", ["test/browser/*.test.ts"], {}),
      ...(adapters.length > 0
        ? adapters.map(({ label, environment }) => gpuProject(label, environment))
        : [gpuProject("none")]),
    ],
  },
});
