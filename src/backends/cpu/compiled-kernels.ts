import { DEFLATED_KERNELS } from "./generated/kernels.js";

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(DEFLATED_KERNELS);
  const deflated = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) deflated[index] = text.charCodeAt(index);
  // A Response would read the stream in one line, but Node is slow to load it.
  const reader = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) chunks.push(chunk.value);
  return WebAssembly.compile(await new Blob(chunks).arrayBuffer());
}

export function compiledKernels(): Promise<WebAssembly.Module> {
  compiled ??= compile();
  return compiled;
}
