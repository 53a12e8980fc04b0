// The public interface. Whatever is exported here is kept working in every later release.

export type { Controller } from './common/controller.ts'
export { InputError } from './common/errors.ts'
export * from './driver/exports.ts'
export * from './files/exports.ts'
export * from './follow/exports.ts'
export * from './geometry/exports.ts'
export * from './highway/exports.ts'
export * from './lane/exports.ts'
export { classicModel } from './model/classic.ts'
export { pathModel } from './model/path.ts'
export type { Expression, Model, ModelChanges, ParameterValue } from './model/types.ts'
export type { SolveOptions } from './solver/common-options.ts'
export {
  type ModelControl,
  type ModelDetails,
  ModelMpc,
  type ModelParameters,
  type ModelPlan,
  type ModelState,
} from './solver/model-mpc.ts'
export { Mpc, type MpcState } from './solver/mpc.ts'
export type { MpcOptions, MpcWeights } from './solver/mpc-options.ts'
export { PathMpc, type PathState, type Station } from './solver/path-mpc.ts'
export type { CarModel, PathLimits, PathMpcOptions, PathWeights } from './solver/path-options.ts'
export type {
  BindingLimit,
  Breach,
  Control,
  Fault,
  Outcome,
  Plan,
  PlanDetails,
  PlanStatus,
  SolverName,
} from './solver/plan.ts'
export { polyeval, polyfit } from './solver/polynomial.ts'
