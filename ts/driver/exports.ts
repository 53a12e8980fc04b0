export { createHighwayDriver, type HighwayDriver } from './driver.ts'
export type { DriverCommand, DriverObservation, DriverOptions } from './types.ts'
