// The three ways to say what to open: choose a file, drop one, or pick an example.
import type { Example, Subject } from "../protocol.js";
import { byId } from "./dom.js";
import { showAlert } from "./status.js";

type Open = (source: Subject["source"], name: string) => void;

function watchDrops(open: Open): void {
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    const files = event.dataTransfer?.files ?? [];
    if (files.length === 1) open(files[0], files[0].name);
    else showAlert(`${files.length} files were dropped`, ["Drop one file at a time."]);
  });
}

export function watchSources(open: Open): void {
  const input = byId<HTMLInputElement>("file");
  byId("choose").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    if (file) open(file, file.name);
    // So that the same file can be chosen again once it has been mended.
    input.value = "";
  });
  for (const button of byId("examples").querySelectorAll("button")) {
    button.addEventListener("click", () => open(button.value as Example, button.name));
  }
  watchDrops(open);
}
