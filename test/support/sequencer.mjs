import { readFileSync } from 'node:fs';
import Sequencer from '@jest/test-sequencer';

const ON_SHARED_CLUSTER = /\b(onBothStores|onTheFullestStore|describeOnSharedCluster)\b/;

/** The files that need no shared cluster run before it starts. Those that share a service follow, one after another. */
export default class ByWhatIsShared extends Sequencer {
  sort(tests) {
    const rankOf = ({ path }) => {
      const source = readFileSync(path, 'utf8');
      if (source.includes('onAnyService(')) return source.includes('onBothStores(') ? 2 : 1;
      return ON_SHARED_CLUSTER.test(source) ? 3 : 0;
    };
    return super.sort(tests).sort((a, b) => rankOf(a) - rankOf(b));
  }
}
