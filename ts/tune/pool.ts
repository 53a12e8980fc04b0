// Spreads trials over threads. Each trial is a task of its own, so no result depends on the number of threads.
import { Piscina } from 'piscina'
import type { Driver, Proving } from './trials.ts'

export interface Pool {
  drive: Driver
  close(): Promise<void>
}

export function startPool(proving: Proving, threads: number): Pool {
  const pool = new Piscina({
    filename: new URL('./tune-worker.mjs', import.meta.url).href,
    workerData: proving,
    minThreads: threads,
    maxThreads: threads,
    // With a second task waiting, a thread does not idle while its answer is under way.
    concurrentTasksPerWorker: 2,
    // The main thread has already warned if the native solver is missing.
    execArgv: ['--no-warnings'],
  })
  return {
    drive: (lane, trials) => Promise.all(trials.map((trial) => pool.run({ lane, trial }))),
    close: () => pool.destroy(),
  }
}
