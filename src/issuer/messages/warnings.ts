/** Told about what is allowed but may be a mistake. Without it, warnings are dropped. */
export interface Warnings {
  onWarning?: ((message: string) => void) | undefined;
}
