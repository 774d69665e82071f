import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread } from "node:worker_threads";

/** Runs synchronous work, and returns what native code wrote to standard error meanwhile instead of showing it. */
export type StderrCapture = <T>(work: () => T) => { result: T; log: string };

interface Descriptors {
  dup(descriptor: number): number;
  dup2(from: number, to: number): number;
}

const STDERR = 2;
const uncaptured: StderrCapture = (work) => ({ result: work(), log: "" });

function captureWith({ dup, dup2 }: Descriptors): StderrCapture {
  return (work) => {
    let folder: string;
    try {
      folder = mkdtempSync(join(tmpdir(), "strikewave-"));
    } catch {
      return uncaptured(work);
    }
    const path = join(folder, "stderr");
    const [file, original] = [openSync(path, "w"), dup(STDERR)];
    dup2(file, STDERR);
    try {
      return { result: work(), log: readFileSync(path, "utf8").trim() };
    } finally {
      dup2(original, STDERR);
      closeSync(original);
      closeSync(file);
      rmSync(folder, { recursive: true });
    }
  };
}

/** Dawn's logging has no switch and Node has no dup2, so this borrows the C library's. Without it nothing is hidden. */
export async function loadStderrCapture(): Promise<StderrCapture> {
  // Descriptors belong to the whole process, and two threads could restore each other's file.
  if (process.platform === "win32" || !isMainThread) return uncaptured;
  try {
    const library = (await import("koffi")).default.load(null);
    return captureWith({ dup: library.func("int dup(int)"), dup2: library.func("int dup2(int, int)") });
  } catch {
    return uncaptured;
  }
}
