import { type DynamicModule, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { BurrowClient } from '../client/index.js';
import type { AsyncOptions } from './async-options.js';
import { BurrowAuthenticator } from './authenticator.js';
import { BurrowGuard } from './guard.js';
import { BURROW_OPTIONS, type BurrowOptions } from './options.js';

interface Reach {
  /** With false, only what has `@UseGuards(BurrowGuard)` is guarded. */
  guardAll?: boolean;
}

/** Guards every route, and lets any module inject a `BurrowClient`. */
@Module({})
export class BurrowModule {
  static forRoot({ guardAll, ...options }: BurrowOptions & Reach): DynamicModule {
    return this.forRootAsync({ guardAll, useFactory: () => options });
  }

  static forRootAsync({ guardAll, imports, ...factory }: AsyncOptions<BurrowOptions> & Reach): DynamicModule {
    // Not null or empty text, as an unset variable may give.
    const isOff = guardAll === false;
    const shared = [
      { provide: BURROW_OPTIONS, ...factory },
      {
        provide: BurrowClient,
        inject: [BURROW_OPTIONS],
        useFactory: (options: BurrowOptions) => new BurrowClient(options),
      },
      BurrowAuthenticator,
      BurrowGuard,
    ];
    return {
      module: BurrowModule,
      global: true,
      imports,
      providers: isOff ? shared : [...shared, { provide: APP_GUARD, useExisting: BurrowGuard }],
      exports: shared,
    };
  }
}
