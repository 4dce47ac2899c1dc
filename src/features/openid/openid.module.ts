import { Dependencies, Module } from '@nestjs/common';
import { ApplicationsController, ApplicationsHandlers } from '../../api/generated/applications.controller.js';
import { Keyring } from '../../platform/secrets/keyring.js';
import { SigningKeys } from '../../platform/secrets/signing-keys.js';
import { Store } from '../../platform/store/store.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { BackChannel } from './back-channel.js';
import { ClientDirectory } from './clients/client-directory.js';
import { ClientsRepository } from './clients/clients.repository.js';
import { ClientsService } from './clients/clients.service.js';
import { Devices } from './devices.js';
import { Engine } from './engine.js';
import { FrontChannel } from './front-channel.js';
import { GrantsService } from './grants.service.js';
import { FastIntrospection } from './introspection.js';
import { ApplicationRoutes } from './openid.handlers.js';
import { TokenFinder } from './token-finder.js';
import { TokenLedger } from './token-ledger.js';
import { TokensRepository } from './tokens.repository.js';
import { WaitingRequests } from './waiting-requests.js';

// Commands use it without loading Nest, so it has no decorator of its own.
Dependencies(Store, Keyring)(SigningKeys);

const SHARED = [
  BackChannel,
  ClientDirectory,
  ClientsService,
  Devices,
  FrontChannel,
  GrantsService,
  WaitingRequests,
  SigningKeys,
];

@Module({
  imports: [SessionsModule],
  controllers: [ApplicationsController],
  providers: [
    ...SHARED,
    ClientsRepository,
    TokensRepository,
    Engine,
    FastIntrospection,
    TokenFinder,
    TokenLedger,
    { provide: ApplicationsHandlers, useClass: ApplicationRoutes },
  ],
  exports: SHARED,
})
export class OpenIdModule {}
