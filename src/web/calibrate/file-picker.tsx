import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

interface FilePickerProps {
  file: File | undefined;
  onPick(file: File): void;
}

/** Takes a file that is dropped anywhere on the page, which the browser would otherwise leave the page to open. */
export function FilePicker({ file, onPick }: FilePickerProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const follow = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setOver(event.type === "dragover");
      const [dropped] = event.type === "drop" ? event.dataTransfer.files : [];
      if (!dropped) return;
      location.hash = "#calibrate";
      onPick(dropped);
    };
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, follow, listening);
    return () => listening.abort();
  }, [onPick]);

  return (
    <div class={isOver ? "drop over" : "drop"}>
      <p>{file?.name ?? "Drop a chain's file here"}</p>
      <p class="actions">
        <button type="button" onClick={() => input.current?.click()}>
          Choose a file
        </button>
        <button type="button" onClick={() => onPick(new File([EXAMPLE_CHAIN], "example.csv"))}>
          Use the example
        </button>
      </p>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ currentTarget }) => {
          const [picked] = currentTarget.files ?? [];
          if (picked) onPick(picked);
          // So that the same file can be chosen again, once it is mended.
          currentTarget.value = "";
        }}
      />
    </div>
  );
}
