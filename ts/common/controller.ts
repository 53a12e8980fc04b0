/**
 * Something that drives. It has no socket, clock, file or console, so the server, the built-in simulator, a replay
 * and your own program all use the same object, and the same observations give the same commands.
 */
export interface Controller<Observation, Command> {
  step(observation: Observation): Command
  /** Forgets everything learnt from earlier observations. */
  reset(): void
}
