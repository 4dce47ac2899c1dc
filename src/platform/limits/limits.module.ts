import { Module } from '@nestjs/common';
import { provideRepository } from '../store/repository.js';
import { AddressLimits } from './address-limits.js';
import { RateLimiter } from './rate-limiter.js';
import { RatesRepository } from './rates.repository.js';

@Module({
  providers: [AddressLimits, RateLimiter, provideRepository(RatesRepository)],
  exports: [AddressLimits],
})
export class LimitsModule {}
