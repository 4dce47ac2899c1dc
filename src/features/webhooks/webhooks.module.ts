import { Module } from '@nestjs/common';
import { WebhooksController, WebhooksHandlers } from '../../api/generated/webhooks.controller.js';
import { provideRepository } from '../../platform/store/repository.js';
import { WebhookSenders } from './webhook-senders.js';
import { WebhookRoutes } from './webhooks.handlers.js';
import { WebhooksRepository } from './webhooks.repository.js';
import { WebhooksService } from './webhooks.service.js';

@Module({
  controllers: [WebhooksController],
  providers: [
    WebhookSenders,
    provideRepository(WebhooksRepository),
    WebhooksService,
    { provide: WebhooksHandlers, useClass: WebhookRoutes },
  ],
  exports: [WebhooksService],
})
export class WebhooksModule {}
