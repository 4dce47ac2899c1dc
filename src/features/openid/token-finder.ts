import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { keyHashOf } from '../../platform/store/repository.js';
import { isRefusal } from '../../platform/store/store.js';
import { SignInSteps } from '../sessions/steps.js';
import { hashToken, parseToken, type TokenLookup } from '../sessions/token.js';
import type { UserRecord } from '../users/user-record.js';
import { covers, findMissingRole } from './clients/client-rules.js';
import type { Authorization, ClientRecord, CodeRecord, DeviceRecord, FamilyRecord } from './records.js';
import {
  CODE,
  createFamily,
  type Family,
  parseAccessToken,
  parseRefreshToken,
  userCodeOf,
} from './tokens.js';
import { TokensRepository } from './tokens.repository.js';
import { WaitingRequests } from './waiting-requests.js';

export const POLL_INTERVAL_MS = 5000;
// A poll that was sent on time may arrive early, after one that arrived late.
const POLL_TOLERANCE_MS = 1000;

interface OfUser {
  user: UserRecord;
  client_id: string;
  terms: Authorization;
  family: Family;
  tokenHash: string;
}

/** With the family that it would found, and that family's first refresh token. */
export type FoundCode = OfUser & CodeRecord & { kind: 'code'; refreshToken: string; isPolled?: boolean };
export type FoundToken = OfUser & FamilyRecord & { kind: 'access' | 'refresh'; token: string };
export type Found = FoundCode | FoundToken;

export type DeviceState = 'authorization_pending' | 'slow_down' | 'access_denied' | 'expired_token';

/** Looks up the codes and tokens that applications hold for users. It spends none of them. */
@Injectable()
export class TokenFinder {
  constructor(
    private readonly repository: TokensRepository,
    private readonly waiting: WaitingRequests,
    private readonly steps: SignInSteps,
    private readonly clock: Clock,
  ) {}

  async code(code: string): Promise<FoundCode | undefined> {
    const lookup = parseToken(code, CODE);
    return lookup && (await this.readCode(lookup));
  }

  async device(deviceCode: string, clientId: string): Promise<FoundCode | DeviceState | undefined> {
    const userCode = userCodeOf(deviceCode) ?? '';
    const now = this.clock.now();
    const device = await this.waiting.findDevice(userCode);
    if (device?.device_hash !== hashToken(deviceCode) || device.client_id !== clientId) return undefined;
    if (device.expires_at <= now) return 'expired_token';
    if (device.verdict === 'denied') return 'access_denied';
    const code = device.verdict && (await this.readDeviceCode(device));
    if (code) return code;
    if (Math.abs(now - (device.polled_at ?? 0)) < POLL_INTERVAL_MS - POLL_TOLERANCE_MS) return 'slow_down';
    await this.waiting.changeDevice(userCode, { anew: { polled_at: now } });
    return 'authorization_pending';
  }

  async token(kind: FoundToken['kind'], token: string): Promise<FoundToken | undefined> {
    const family = (kind === 'access' ? parseAccessToken : parseRefreshToken)(token);
    if (family === undefined) return undefined;
    const tokenHash = hashToken(token);
    const which = kind === 'access' ? { access_hash: tokenHash } : { refresh_hash: tokenHash };
    const record = await this.repository.findFamily(family, {
      family_id: family.id,
      now: this.clock.now(),
      ...which,
    });
    return record && Object.assign(record, { kind, family, token, tokenHash });
  }

  /** Why the user could not allow the same again today, without signing in anew. */
  objectionTo({ user, terms, client_id }: Found, client: ClientRecord): string | undefined {
    if (client_id !== client.id) return "it is another client's";
    if (!covers(client, terms)) return 'the client has lost one of its scopes or APIs';
    const step = this.steps.next({ user, session: { hasFactor: terms.has_factor } });
    if (step) return `the user must first take the step ${step.name}`;
    const lostRole = terms.lost_roles?.find((role) => role === client.required_role);
    return findMissingRole(client, user) ?? (lostRole && `the user has been without the role ${lostRole}`);
  }

  /** Nothing, while the approval is still on its way to the user's bucket. */
  private async readDeviceCode(device: DeviceRecord): Promise<FoundCode | 'access_denied' | undefined> {
    const { user_key: key = '', uuid = '', device_hash: tokenHash } = device;
    try {
      const code = await this.readCode({ keyHash: keyHashOf(key), tokenHash }, { key, uuid });
      return code && { ...code, isPolled: true };
    } catch (error) {
      if (isRefusal(error, 'code_revoked')) return 'access_denied';
      throw error;
    }
  }

  private async readCode(
    { keyHash, tokenHash }: TokenLookup,
    approver?: { key: string; uuid: string },
  ): Promise<FoundCode | undefined> {
    const found = await this.repository.findCode(
      { keyHash },
      { token_hash: tokenHash, now: this.clock.now(), approver },
    );
    return (
      found && { ...found.code, ...createFamily(found.user.key), kind: 'code', user: found.user, tokenHash }
    );
  }
}
