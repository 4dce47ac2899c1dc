import { Module } from '@nestjs/common';
import { provideRepository } from '../store/repository.js';
import { TaskWorker } from './task-worker.js';
import { TasksRepository } from './tasks.repository.js';

@Module({ providers: [provideRepository(TasksRepository), TaskWorker], exports: [TaskWorker] })
export class TasksModule {}
