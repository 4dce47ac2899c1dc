import { type DynamicModule, Module } from '@nestjs/common';
import { ConfigModule, ConfigService } from '@nestjs/config';
import { Registry } from 'prom-client';
import { ProfileSchema } from '../features/users/profile-schema.js';
import { Config } from '../platform/config/config.js';
import { Events } from '../platform/events/events.js';
import { Clock } from '../platform/common/clock.js';
import { type Log, LOG } from '../platform/common/log.js';
import { PublicUrl } from '../platform/config/public-url.js';
import { RelyingParty } from '../platform/config/relying-party.js';
import { Keyring } from '../platform/secrets/keyring.js';
import type { Settings } from '../platform/config/settings.js';
import { Languages } from '../platform/languages/languages.js';
import { Turns } from '../platform/passwords/work-queue.js';
import { provideRepository } from '../platform/store/repository.js';
import { StatusRepository } from '../platform/store/status.repository.js';
import { HttpModule } from './http/http.module.js';
import { Siblings } from './http/metrics.js';
import { Store } from '../platform/store/store.js';
import { PagesModule } from './pages.module.js';

/** What exists before the application does, and outlives it. */
export interface Resources {
  settings: Settings;
  store: Store;
  clock: Clock;
  registry: Registry;
  log: Log;
  events: Events;
  profileSchema: ProfileSchema;
  turns: Turns;
  siblings?: Siblings;
}

@Module({})
export class AppModule {
  static with({
    settings,
    store,
    clock,
    registry,
    log,
    events,
    profileSchema,
    turns,
    siblings,
  }: Resources): DynamicModule {
    const publicUrl = new PublicUrl(settings);
    return {
      module: AppModule,
      global: true,
      imports: [
        // The sources are merged and checked beforehand, because commands that start no application need them too.
        ConfigModule.forRoot({ load: [() => settings], ignoreEnvFile: true, skipProcessEnv: true }),
        HttpModule,
        PagesModule,
      ],
      providers: [
        { provide: Config, useExisting: ConfigService },

        { provide: Store, useValue: store },
        provideRepository(StatusRepository),
        { provide: Clock, useValue: clock },
        { provide: Registry, useValue: registry },
        { provide: Events, useValue: events },
        { provide: ProfileSchema, useValue: profileSchema },
        { provide: Turns, useValue: turns },
        { provide: Siblings, useValue: siblings ?? null },
        { provide: LOG, useValue: log },
        { provide: PublicUrl, useValue: publicUrl },
        { provide: RelyingParty, useValue: new RelyingParty(settings, publicUrl) },
        { provide: Keyring, useValue: new Keyring(settings) },
        { provide: Languages, useValue: new Languages(settings, log) },
      ],
      exports: [
        Config,
        Store,
        StatusRepository,
        Clock,
        Registry,
        LOG,
        Events,
        PublicUrl,
        RelyingParty,
        Keyring,
        Languages,
        ProfileSchema,
        Turns,
        Siblings,
      ],
    };
  }
}
