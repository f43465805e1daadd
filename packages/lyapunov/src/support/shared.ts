/** Memory or threads that must be given up explicitly. */
export interface Resource {
  dispose(): void;
}

/** A resource with several users, which is disposed of when the last of them lets go. */
export class Shared<Held extends Resource = Resource> {
  private readonly users = new WeakSet<object>();
  private count = 0;

  constructor(readonly resource: Held) {}

  /** Makes a token that keeps the resource alive until it is passed to `release`. */
  hold(): object {
    const token = {};
    this.users.add(token);
    this.count++;
    return token;
  }

  isHeldBy(token: object): boolean {
    return this.users.has(token);
  }

  /** Does nothing for a token that was released before. */
  release(token: object): void {
    if (!this.users.delete(token)) return;
    this.count--;
    if (this.count === 0) this.resource.dispose();
  }
}
