/** A failure that the user is told about in one message, with the exit status that the contract gives it. */
export class ParlutError extends Error {
  readonly exitStatus: number = 1;

  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

export interface SourceLocation {
  file: string;
  line?: number;
}

/** A bad file or flag. */
export class InputError extends ParlutError {
  override readonly exitStatus: number = 2;

  constructor(
    cause: string,
    readonly location?: SourceLocation,
    options?: ErrorOptions,
  ) {
    const place = location && (location.line === undefined ? location.file : `${location.file}:${location.line}`);
    super(place ? `${place}: ${cause}` : cause, options);
  }
}

/** The design needs more of something than the device has. */
export class FitError extends ParlutError {
  /** With `isNearMiss`, it lacks only a few clusters, so a smaller mapping may fit. */
  constructor(
    message: string,
    private readonly details?: ErrorOptions & { isNearMiss?: boolean },
  ) {
    super(message, details);
  }

  get isNearMiss(): boolean {
    return this.details?.isNearMiss ?? false;
  }
}

/** One of our own checkers refused a result. */
export class CheckError extends ParlutError {}

/** The cluster cannot be reached, refuses us, or has no worker. */
export class ClusterError extends ParlutError {
  override readonly exitStatus: number = 3;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
