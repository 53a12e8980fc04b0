// Chooses the native solver or the JavaScript one.
import type { Compiled } from '../model/compile.ts'
import type { Binding } from './binding.ts'
import { imageOf } from './image.ts'
import { type Engine, MODEL, STEPS } from './memory.ts'
import { optionalBinding, requiredBinding } from './native.ts'
import type { SolverName } from './plan.ts'
import { createJsEngine } from './riccati/engine.ts'

/** The solver asked for, or `js` where `auto` finds no binary. */
export const solverInUse = (solver: SolverName): SolverName => (solver === 'auto' && !optionalBinding() ? 'js' : solver)

export const createEngine = (solver: SolverName, model: Compiled, steps: number): Engine =>
  solver === 'js' ? createJsEngine(model, steps) : new NativeEngine(requiredBinding(solver), model, steps)

const ids = new WeakMap<Compiled, number>()
const unused = new FinalizationRegistry<number>((id) => optionalBinding()?.release(id))

class NativeEngine implements Engine {
  readonly memory: Float64Array
  readonly #binding: Binding
  readonly #model: Compiled

  constructor(binding: Binding, model: Compiled, steps: number) {
    this.#binding = binding
    this.#model = model
    const id = this.#liveId()
    this.memory = new Float64Array(binding.memoryLength(id, steps) ?? 0)
    this.memory[MODEL] = id
    this.memory[STEPS] = steps
  }

  run(): void {
    if (this.#binding.run(this.memory)) return
    this.memory[MODEL] = this.#liveId()
    this.#binding.run(this.memory)
  }

  #liveId(): number {
    const known = ids.get(this.#model)
    if (known !== undefined && this.#binding.isInterpreted(known) !== null) return known
    const id = this.#binding.compile(imageOf(this.#model), false)
    ids.set(this.#model, id)
    unused.register(this.#model, id)
    return id
  }
}
