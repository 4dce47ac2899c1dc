import { type DynamicModule, Inject, Module, type OnApplicationShutdown } from '@nestjs/common';
import { type Client, connect, type ConnectOptions } from '../tarantool/index.js';
import type { AsyncOptions } from './async-options.js';

const OPTIONS = 'tarantool:options';

export type TarantoolOptions = ConnectOptions | (Partial<ConnectOptions> & { url: string });

interface Named {
  /** Of the connection, where there are several. */
  name?: string;
}

export type Injection = ParameterDecorator & PropertyDecorator;

export const tarantoolToken = (connection = 'default'): string => `tarantool:client:${connection}`;
export const spaceToken = (space: string, connection?: string): string =>
  `${tarantoolToken(connection)}:${space}`;

/** The `Client`. */
export const InjectTarantool = (connection?: string): Injection => Inject(tarantoolToken(connection));

/** A `Space<Row>` that `forFeature` has named, or a `CrudSpace<Row>`. */
export const InjectSpace = (space: string, connection?: string): Injection =>
  Inject(spaceToken(space, connection));

function open(options: TarantoolOptions): Promise<Client> {
  if (!('url' in options)) return connect(options);
  const { url, ...overrides } = options;
  return connect(url, overrides);
}

/** Connects before the application starts, and disconnects after its last request. */
@Module({})
export class TarantoolModule {
  static forRoot({ name, ...options }: TarantoolOptions & Named): DynamicModule {
    return this.forRootAsync({ name, useFactory: () => options });
  }

  static forRootAsync({ name, imports, ...factory }: AsyncOptions<TarantoolOptions> & Named): DynamicModule {
    const token = tarantoolToken(name);
    const closer = (client: Client): OnApplicationShutdown => ({
      onApplicationShutdown: () => client.close(),
    });
    return {
      module: TarantoolModule,
      global: true,
      imports,
      providers: [
        { provide: OPTIONS, ...factory },
        { provide: token, inject: [OPTIONS], useFactory: open },
        { provide: 'tarantool:closer', inject: [token], useFactory: closer },
      ],
      exports: [token],
    };
  }

  /** With `crud`, the spaces are sharded, and the nodes are routers. */
  static forFeature(
    spaces: string[],
    { name, crud = false }: Named & { crud?: boolean } = {},
  ): DynamicModule {
    const providers = spaces.map((space) => ({
      provide: spaceToken(space, name),
      inject: [tarantoolToken(name)],
      useFactory: (client: Client) => (crud ? client.crud(space) : client.space(space)),
    }));
    return { module: TarantoolModule, providers, exports: providers };
  }
}
