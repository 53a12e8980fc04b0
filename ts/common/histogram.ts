/** Each bucket is this much wider than the last, which bounds a quantile's error. */
const GROWTH = 1.01
const SMALLEST = 0.01
const BUCKETS = 2400

/** Quantiles of any number of positive values, in fixed memory. */
export class Histogram {
  readonly #counts = new Float64Array(BUCKETS)
  #total = 0

  add(value: number): void {
    const bucket = Math.round(Math.log(Math.max(value, SMALLEST) / SMALLEST) / Math.log(GROWTH))
    this.#counts[Math.min(bucket, BUCKETS - 1)]++
    this.#total++
  }

  /** The value that this share of all values does not exceed, or 0 if there are none. */
  quantile(share: number): number {
    let seen = 0
    for (let bucket = 0; bucket < BUCKETS && this.#total > 0; bucket++) {
      seen += this.#counts[bucket]
      if (seen >= share * this.#total) return SMALLEST * GROWTH ** bucket
    }
    return 0
  }
}
