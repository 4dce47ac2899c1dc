import { Module } from '@nestjs/common';
import { provideRepository } from '../store/repository.js';
import { TaskWorker } from '../tasks/task-worker.js';
import { TasksModule } from '../tasks/tasks.module.js';
import { Claims } from './claims.repository.js';

@Module({
  imports: [TasksModule],
  providers: [provideRepository(Claims)],
  exports: [Claims],
})
export class ClaimsModule {
  constructor(claims: Claims, worker: TaskWorker) {
    worker.handle('release_claim', ({ id, details }) => claims.release(details.claim, id));
  }
}
