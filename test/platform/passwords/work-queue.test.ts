import { WorkQueue } from '../../../src/platform/passwords/work-queue.js';

test("one network's flood takes turns with the others, and gives way when the room is full", async () => {
  const [queue, order] = [new WorkQueue(1, 4), [] as string[]];
  const run = (network: string) => queue.run(async () => void order.push(network), network);
  const outcomes = await Promise.allSettled([...'ffffffab'].map(run));
  expect(outcomes.map(({ status }) => status[0]).join('')).toBe('fffrrrff');
  expect([order.join(''), queue.waiting]).toEqual(['ffabf', 0]);
});

test('where every line is as short as can be, the newcomer is refused', async () => {
  const queue = new WorkQueue(1, 2);
  const outcomes = await Promise.allSettled([...'abcd'].map((network) => queue.run(async () => 1, network)));
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'fulfilled', 'rejected']);
});
