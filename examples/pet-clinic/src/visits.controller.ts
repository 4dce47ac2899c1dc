import {
  BadRequestException,
  Body,
  Controller,
  Get,
  NotFoundException,
  Param,
  Post,
  Query,
} from '@nestjs/common';
import { BurrowClient } from 'burrow-profiles/client';
import { ExtensionClient, type Page, type ShardedRepository } from 'burrow-profiles/extension';
import { CurrentUser, InjectRepository, Roles } from 'burrow-profiles/nest';
import type { Vet, Visit } from './rows.js';

const isDay = (day: unknown): day is string =>
  typeof day === 'string' && new Date(day).toJSON()?.slice(0, 10) === day;

@Controller('vets/:vet/visits')
export class VisitsController {
  constructor(
    @InjectRepository('vets') private readonly vets: ShardedRepository<Vet>,
    @InjectRepository('visits') private readonly visits: ShardedRepository<Visit>,
    private readonly extension: ExtensionClient,
    private readonly burrow: BurrowClient<{ name?: string }>,
  ) {}

  /** The procedure checks the pet and the day in one transaction. Its refusal becomes a 422. */
  @Post()
  async book(
    @CurrentUser('uuid') user: string,
    @Param('vet') vet: string,
    @Body('pet') pet: unknown,
    @Body('day') day: unknown,
  ): Promise<unknown> {
    if (!isDay(day)) throw new BadRequestException('day must be such as 2027-03-01');
    if (!(await this.vets.findById(vet))) throw new NotFoundException('There is no such vet');
    return this.extension.call('book_visit', { pet, vet, day }, { user });
  }

  /** A vet's diary comes from every shard, and one request finds the owners of a whole page. */
  @Get()
  @Roles('staff')
  async list(
    @Param('vet') vet: string,
    @Query('cursor') cursor?: string,
  ): Promise<Page<Visit & { owner?: string }>> {
    const { items, nextCursor } = await this.visits.pageBy('vet', { vet }, { cursor, limit: 20 });
    const owners = await this.burrow.lookUpUsers({ uuids: items.map(({ user }) => user) });
    return {
      items: items.map((visit, at) => ({ ...visit, owner: owners.items[at]?.profile.name })),
      nextCursor,
    };
  }
}
