import { type ArgumentsHost, Catch, type DynamicModule, HttpException, Inject, Module } from '@nestjs/common';
import { APP_FILTER, BaseExceptionFilter } from '@nestjs/core';
import { ExtensionClient, ExtensionError, ShardedRepository } from '../extension/index.js';
import type { Client } from '../tarantool/index.js';
import type { AsyncOptions } from './async-options.js';
import {
  type Injection,
  TarantoolModule,
  type TarantoolOptions,
  tarantoolToken,
} from './tarantool.module.js';

const CONNECTION = 'burrow-extension';

export const repositoryToken = (space: string): string => `burrow:repository:${space}`;

/** A `ShardedRepository<Row>` that `forFeature` has named. */
export const InjectRepository = (space: string): Injection => Inject(repositoryToken(space));

/** A refusal that nothing has caught becomes a reply with its status and its code. */
@Catch(ExtensionError)
class ExtensionErrorFilter extends BaseExceptionFilter {
  override catch(error: ExtensionError, host: ArgumentsHost): void {
    if (host.getType() !== 'http') throw error;
    const { statusCode, code, message } = error;
    super.catch(new HttpException({ statusCode, code, message }, statusCode, { cause: error }), host);
  }
}

/** Connects to Burrow's store as the extension's database user, and provides an `ExtensionClient`. */
@Module({})
export class ExtensionModule {
  static forRoot(options: TarantoolOptions): DynamicModule {
    return this.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync(options: AsyncOptions<TarantoolOptions>): DynamicModule {
    const useFactory = (client: Client): ExtensionClient => new ExtensionClient(client);
    return {
      module: ExtensionModule,
      global: true,
      imports: [TarantoolModule.forRootAsync({ ...options, name: CONNECTION })],
      providers: [
        { provide: ExtensionClient, inject: [tarantoolToken(CONNECTION)], useFactory },
        { provide: APP_FILTER, useClass: ExtensionErrorFilter },
      ],
      exports: [ExtensionClient],
    };
  }

  static forFeature(spaces: string[]): DynamicModule {
    const providers = spaces.map((space) => ({
      provide: repositoryToken(space),
      inject: [ExtensionClient],
      useFactory: (client: ExtensionClient) => new ShardedRepository(client, space),
    }));
    return { module: ExtensionModule, providers, exports: providers };
  }
}
