import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { BurrowModule, ExtensionModule } from 'burrow-profiles/nest';
import { setting } from './setting.js';
import { VetsController } from './vets.controller.js';
import { VisitsController } from './visits.controller.js';

@Module({
  imports: [
    BurrowModule.forRoot({
      url: setting('CLINIC_BURROW', 'http://127.0.0.1:8080'),
      credentials: {
        clientId: setting('CLINIC_CLIENT_ID'),
        clientSecret: setting('CLINIC_CLIENT_SECRET'),
        scope: 'admin:read',
      },
      jwt: { audience: 'https://clinic.example.com', scope: 'clinic' },
    }),
    ExtensionModule.forRoot({
      // The embedded store's socket, or a cluster's routers.
      nodes: setting('CLINIC_STORE').split(','),
      username: 'extension',
      password: setting('BURROW_EXTENSION_PASSWORD'),
    }),
    ExtensionModule.forFeature(['vets', 'visits']),
  ],
  controllers: [VetsController, VisitsController],
})
class ClinicModule {}

const app = await NestFactory.create(ClinicModule, new FastifyAdapter());
await app.enableShutdownHooks().listen(setting('CLINIC_PORT', '3000'), '127.0.0.1');
