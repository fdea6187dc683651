// Standard error: progress, warnings and errors.

/** Work that ends sooner than this shows no progress. */
const DELAY_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = "\r\x1b[K";

interface Screen {
  isTTY?: boolean;
  write(text: string): unknown;
}

export class Terminal {
  quiet = false;
  private readonly screen: Screen;
  private readonly now: () => number;
  private nextDraw: number;
  private isDrawn = false;

  constructor(screen: Screen, now: () => number = () => performance.now()) {
    this.screen = screen;
    this.now = now;
    this.nextDraw = now() + DELAY_MILLISECONDS;
  }

  get showsProgress(): boolean {
    return !this.quiet && this.screen.isTTY === true && process.env.TERM !== "dumb";
  }

  /** `done` is a fraction, or an amount in words where the total is unknown. */
  progress(activity: string, done: number | string = ""): void {
    if (!this.showsProgress || this.now() < this.nextDraw) return;
    this.nextDraw = this.now() + REDRAW_MILLISECONDS;
    this.isDrawn = true;
    this.screen.write(
      `${ERASE_LINE}${activity} ${typeof done === "number" ? `${Math.floor(100 * done)}%` : done}`,
    );
  }

  clear(): void {
    if (this.isDrawn) this.screen.write(ERASE_LINE);
    this.isDrawn = false;
  }

  note(text: string): void {
    this.clear();
    if (!this.quiet) this.screen.write(`${text}\n`);
  }

  warn(message: string): void {
    this.note(`sparse-scale: warning: ${message}`);
  }

  error(message: string): void {
    this.clear();
    this.screen.write(`sparse-scale: ${message}\n`);
  }
}

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 1e6)} MB`;
}
