import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import type { DeviceRecord } from '../../platform/store/openid-records.js';
import type { ArgsOf } from '../../platform/store/procedures.js';
import { Store, undefinedIfNotFound } from '../../platform/store/store.js';
import { mpcrc32 } from '../../tarantool/index.js';
import { hashToken } from '../sessions/token.js';

const PARKING_MS = 60 * 60_000;
// An expired device is told so for a while, and not that its code is unknown.
const AFTERLIFE_MS = 10 * 60_000;

type Details = ArgsOf<'add_waiting_request'>['details'];

const keyOf = (kind: 'device' | 'parked', name: string): string => `${kind}/${hashToken(name)}`;

/** All that an anonymous visitor can make the provider store. Each address has a limit, and each shard. */
@Injectable()
export class WaitingRequests {
  constructor(
    private readonly store: Store,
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
  changeDevice(
    userCode: string,
    changes: Pick<ArgsOf<'change_waiting_request'>, 'once' | 'anew'>,
  ): Promise<DeviceRecord | undefined> {
    const key = keyOf('device', userCode);
    return this.store
      .write('change_waiting_request', mpcrc32(key), { key, now: this.clock.now(), ...changes })
      .catch(undefinedIfNotFound);
  }

  private async add(key: string, details: Details, expires_at: number, origin: Origin): Promise<void> {
    await this.limits.countWaitingRequest(origin);
    await this.store.write('add_waiting_request', mpcrc32(key), {
      key,
      expires_at,
      details,
      network: origin.network,
    });
  }

  private find<Kind extends Details>(key: string): Promise<Kind | undefined> {
    return this.store
      .read('get_waiting_request', mpcrc32(key), { key, now: this.clock.now() })
      .then((details) => details as Kind, undefinedIfNotFound);
  }
}
