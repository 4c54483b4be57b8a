/** Steps make a run repeatable. The time is a cap, for a slow app or machine. */
export class Budget {
  used = 0;
  readonly steps: number;
  private readonly deadline: number;

  constructor(steps: number, seconds: number) {
    this.steps = steps;
    this.deadline = Date.now() + seconds * 1000;
  }

  get isOutOfTime(): boolean {
    return Date.now() >= this.deadline;
  }

  get isSpent(): boolean {
    return this.used >= this.steps || this.isOutOfTime;
  }
}
