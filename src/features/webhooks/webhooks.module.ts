import { Module } from '@nestjs/common';
import { WebhooksController, WebhooksHandlers } from '../../api/generated/webhooks.controller.js';
import { WebhookSenders } from './webhook-senders.js';
import { WebhookRoutes } from './webhooks.handlers.js';
import { WebhooksRepository } from './webhooks.repository.js';
import { WebhooksService } from './webhooks.service.js';

@Module({
  controllers: [WebhooksController],
  providers: [
    WebhookSenders,
    WebhooksRepository,
    WebhooksService,
    { provide: WebhooksHandlers, useClass: WebhookRoutes },
  ],
  exports: [WebhooksService],
})
export class WebhooksModule {}
