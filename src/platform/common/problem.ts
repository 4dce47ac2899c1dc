const STATUS_BY_CODE = {
  invalid_request: 400,
  login_taken: 400,
  invalid_token: 400,
  invalid_state: 400,
  unauthenticated: 401,
  forbidden: 403,
  invalid_credentials: 403,
  reauthentication_required: 403,
  account_disabled: 403,
  access_denied: 403,
  registration_closed: 403,
  email_not_verified: 403,
  second_factor_required: 403,
  enrolment_required: 403,
  not_found: 404,
  method_not_allowed: 405,
  request_timeout: 408,
  email_taken: 409,
  nothing_to_verify: 409,
  identity_taken: 409,
  already_linked: 409,
  last_way_in: 409,
  not_invitable: 409,
  not_mailable: 409,
  deletion_waits: 409,
  last_factor: 409,
  not_enrolling: 409,
  passkey_exists: 409,
  too_many_passkeys: 409,
  passkeys_unavailable: 409,
  too_many_clients: 409,
  public_client: 409,
  webhook_in_use: 409,
  precondition_failed: 412,
  body_too_large: 413,
  unsupported_media_type: 415,
  refused: 422,
  idempotency_key_reused: 422,
  throttled: 429,
  headers_too_large: 431,
  internal_error: 500,
  provider_failed: 502,
  unavailable: 503,
  overloaded: 503,
  store_full: 503,
  outcome_unknown: 503,
  secret_key_needed: 503,
} as const;

export type ProblemCode = keyof typeof STATUS_BY_CODE;
export const PROBLEM_CODES = Object.keys(STATUS_BY_CODE);

/** The message under `field.` in the catalogues that says the same to a user, and its number. */
export type Rule = [name: string, count?: number];

export interface FieldError {
  field: string;
  reason: string;
  rule?: Rule;
}

/** A failure that the caller is told about. Its message is shown to them; its cause is only logged. */
export class Problem extends Error {
  readonly status: number;
  readonly errors: FieldError[] | undefined;
  readonly retryAfterSeconds: number | undefined;

  constructor(
    readonly code: ProblemCode,
    detail: string,
    options?: { errors?: FieldError[]; cause?: unknown; retryAfterSeconds?: number },
  ) {
    super(detail, options);
    this.status = STATUS_BY_CODE[code];
    this.errors = options?.errors;
    this.retryAfterSeconds = options?.retryAfterSeconds ?? (this.status === 503 ? 1 : undefined);
  }
}

/** The first step of a sign-in was right. */
export class SecondFactorRequired extends Problem {
  constructor(
    readonly challenge: string,
    readonly methods: string[],
  ) {
    const advice = methods.includes('totp')
      ? 'send the challenge and a code to POST /v1/login/factor'
      : 'sign in with a passkey';
    super('second_factor_required', `The account has a second factor: ${advice}`);
  }
}

/** An extension's procedure has said no. The reply has its own code. */
export class ProcedureRefusal extends Problem {
  constructor(
    readonly ownCode: string,
    detail: string,
  ) {
    super('refused', detail);
  }
}

export function isProblem(error: unknown, code: ProblemCode): error is Problem {
  return error instanceof Problem && error.code === code;
}

export function invalidFields(errors: FieldError[]): Problem {
  const detail = errors.map(({ field, reason }) => `${field} ${reason}`).join('; ');
  return new Problem('invalid_request', detail, { errors });
}

/** @param reason Completes a sentence that starts with the field's name. */
export function invalidField(field: string, reason: string, rule?: Rule): Problem {
  return invalidFields([{ field, reason, rule }]);
}
