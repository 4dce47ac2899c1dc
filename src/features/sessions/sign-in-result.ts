import type { IssuedToken } from '../../api/generated/replies.js';
import { Problem } from '../../platform/common/problem.js';
import type { Step } from './steps.js';

export interface DueStep {
  step: Step;
  problem: Problem;
  /** For the second factor. */
  challenge?: string;
}

/** Some steps come before the session, and some are taken in it. */
export type SignInResult = { token: IssuedToken; due?: DueStep } | { token?: undefined; due: DueStep };

/** What a browser must come away with. A repeat of its form gets them again. */
export interface SignInSecrets {
  authToken?: string;
  browserToken?: string;
  challenge?: string;
}

/** The API's answer. */
export function issuedTokenOf({ token, due }: SignInResult): IssuedToken {
  if (token === undefined) throw due.problem;
  return due?.step.name === 'enrol_factor' ? { ...token, mustEnrol: true } : token;
}
