/** Runs a long job with a progress bar, when there is a terminal to show one on. */
export async function withProgress<T>(
  job: (onProgress?: (done: number, total: number) => void) => Promise<T>,
): Promise<T> {
  if (!process.stderr.isTTY) return job();
  const { SingleBar } = (await import('cli-progress')).default;
  const bar = new SingleBar({
    format: 'Signing [{bar}] {value}/{total}, {eta}s left',
    linewrap: true,
    etaBuffer: 2000,
    stopOnComplete: true,
    clearOnComplete: true,
  });
  let started = false;
  try {
    return await job((done, total) => {
      if (!started) bar.start(total, done);
      started = true;
      bar.update(done);
    });
  } finally {
    bar.stop();
  }
}
