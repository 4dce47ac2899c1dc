import { Module } from '@nestjs/common';
import { HistoryController, HistoryHandlers } from '../../api/generated/history.controller.js';
import { UsersModule } from '../users/users.module.js';
import { HistoryRoutes } from './history.handlers.js';
import { HistoryRepository } from './history.repository.js';
import { HistoryService } from './history.service.js';
import { Recorder } from './recorder.js';

@Module({
  imports: [UsersModule],
  controllers: [HistoryController],
  providers: [
    HistoryRepository,
    HistoryService,
    Recorder,
    { provide: HistoryHandlers, useClass: HistoryRoutes },
  ],
  exports: [HistoryService],
})
export class HistoryModule {}
