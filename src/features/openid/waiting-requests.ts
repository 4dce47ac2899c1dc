import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import { hashToken } from '../sessions/token.js';
import type { DeviceRecord } from './records.js';
import { type DeviceChange, TokensRepository, type WaitingRequest } from './tokens.repository.js';

const PARKING_MS = 60 * 60_000;
// An expired device is told so for a while, and not that its code is unknown.
const AFTERLIFE_MS = 10 * 60_000;

const keyOf = (kind: 'device' | 'parked', name: string): string => `${kind}/${hashToken(name)}`;

/** All that an anonymous visitor can make the provider store. Each address has a limit, and each shard. */
@Injectable()
export class WaitingRequests {
  constructor(
    private readonly repository: TokensRepository,
    private readonly limits: AddressLimits,
    private readonly clock: Clock,
  ) {}

  /** Keeps a request that is too long to be carried through a sign-in, and gives its name. */
  async park(query: string, origin: Origin): Promise<string> {
    const name = randomBytes(16).toString('base64url');
    await this.add(keyOf('parked', name), { query }, this.clock.now() + PARKING_MS, origin);
    return name;
  }

  async findParked(name: string): Promise<string | undefined> {
    return (await this.find<{ query: string }>(keyOf('parked', name)))?.query;
  }

  addDevice(userCode: string, device: DeviceRecord, origin: Origin): Promise<void> {
    return this.add(keyOf('device', userCode), device, device.expires_at + AFTERLIFE_MS, origin);
  }

  findDevice(userCode: string): Promise<DeviceRecord | undefined> {
    return this.find(keyOf('device', userCode));
  }

  /** Nothing, if a field of `once` has another value already. */
  changeDevice(userCode: string, changes: DeviceChange): Promise<DeviceRecord | undefined> {
    const key = keyOf('device', userCode);
    return this.repository.changeDevice({ key, now: this.clock.now(), ...changes });
  }

  private async add(key: string, details: WaitingRequest, expires_at: number, origin: Origin): Promise<void> {
    await this.limits.countWaitingRequest(origin);
    await this.repository.addWaiting({ key, expires_at, details, network: origin.network });
  }

  private find<Kind extends WaitingRequest>(key: string): Promise<Kind | undefined> {
    return this.repository.findWaiting({ key, now: this.clock.now() }) as Promise<Kind | undefined>;
  }
}
