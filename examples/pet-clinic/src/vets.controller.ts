import { randomUUID } from 'node:crypto';
import {
  BadRequestException,
  Body,
  Controller,
  Delete,
  Get,
  HttpCode,
  Param,
  Post,
  Query,
} from '@nestjs/common';
import type { Page, ShardedRepository } from 'burrow-profiles/extension';
import { InjectRepository, Public, Roles } from 'burrow-profiles/nest';
import type { Vet } from './rows.js';

@Controller('vets')
export class VetsController {
  constructor(@InjectRepository('vets') private readonly vets: ShardedRepository<Vet>) {}

  @Get()
  @Public()
  list(@Query('cursor') cursor?: string): Promise<Page<Vet>> {
    return this.vets.pageBy('name', {}, { cursor, limit: 20 });
  }

  @Post()
  @Roles('staff')
  add(@Body('name') name: unknown): Promise<Vet> {
    if (typeof name !== 'string') throw new BadRequestException('name must be a string');
    return this.vets.insert({ id: randomUUID(), name });
  }

  @Delete(':id')
  @Roles('staff')
  @HttpCode(204)
  async remove(@Param('id') id: string): Promise<void> {
    await this.vets.deleteById(id);
  }
}
