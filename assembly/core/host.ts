// What the wrapper provides. Any of these may throw, which unwinds the kernel.

/** The workspace that the method table promised is too small. Never returns. */
export declare function outOfMemory(): void;
/** Returns once every thread has called it. */
export declare function meet(): void;
export declare function progress(fraction: f64): void;
