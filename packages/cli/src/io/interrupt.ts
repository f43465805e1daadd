/**
 * Runs `work` with a signal that the first Ctrl-C aborts. Use it only around work that returns to
 * the event loop often: otherwise Ctrl-C is best left to end the process, as it does by default.
 * If `isDeferred`, Ctrl-C does just that until `work` calls `listen`.
 */
export async function interruptible<Result>(
  work: (signal: AbortSignal, listen: () => void) => Promise<Result>,
  { isDeferred = false } = {},
): Promise<Result> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const listen = (): void => void process.once("SIGINT", abort);
  if (!isDeferred) listen();
  try {
    return await work(controller.signal, listen);
  } finally {
    process.off("SIGINT", abort);
  }
}
