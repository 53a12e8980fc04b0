// What the addon that crates/node builds offers.

export interface Binding {
  /** Makes a model's code, and returns its id. The binding may drop a model that has not been used for long. */
  compile(image: Float64Array, interprets: boolean): number
  /** These two give `null` for a model that has been dropped. */
  memoryLength(id: number, steps: number): number | null
  isInterpreted(id: number): boolean | null
  release(id: number): void
  countModels(): number
  /** Does the task that the memory's header names. Returns false if its model has been dropped. */
  run(memory: Float64Array): boolean
  /** The mean time of `run` as Rust sees it, in s. */
  timeRun(memory: Float64Array, repeats: number): number
  polyfit(buffer: Float64Array, points: number, order: number): void
}
